"""An estimate on the page: its figures, its pictures, its warnings, and its groups."""

import math
from collections.abc import Iterable, Iterator, Mapping

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.notation import counted, listing
from sampling_core.planning.promise import margin_in_words

from .... import text
from ....charts import estimates as charts
from ....layout import widgets

_MOST_GROUP_WARNINGS = 8
_FEW_DEGREES = 10
_COLUMNS = ("estimate", "standard_error", "low", "high", "usual_t_low", "usual_t_high")


def cautions(sentences: Iterable[str]) -> None:
    if told := list(map(text.plainly, sentences)):
        st.html(widgets.cautions(told))


def _written(found: sc.Estimate, value: float, digits: int = 6) -> str:
    return text.percent(value) if found.statistic == "proportion" else text.figure(value, digits)


def _written_error(found: sc.Estimate) -> str:
    shown = _written(found, found.standard_error, 5)
    return shown.replace("%", " points")


def _written_interval(found: sc.Estimate, method: str = "robust") -> str:
    low, high = found.interval(method=method)
    return f"{_written(found, low, 5)} to {_written(found, high, 5)}" if low <= high else "none"


def _interval_name(found: sc.Estimate) -> str:
    return "95% interval" if found.statistic == "proportion" else "95% interval, skew-aware"


def figures(found: sc.Estimate) -> None:
    widgets.headline(
        {
            f"Estimated {found.statistic}": _written(found, found.value),
            _interval_name(found): _written_interval(found),
            "Standard error": _written_error(found),
        }
    )


def about_the_interval(found: sc.Estimate) -> None:
    (low, high), usual = found.interval(method="robust"), _written_interval(found, "t")
    if not low < high:
        return
    freedom = counted(found.degrees_of_freedom, "degree") + " of freedom"
    words = "A 95% interval aims to hold the true value in 95 samples out of 100."
    if found.statistic == "proportion":
        words += f" This one is made for proportions, so it never goes below 0% or above 100%. It has {freedom}: the fewer, the less the sample can say about its own error."
    else:
        below, above = found.value - low, high - found.value
        words = (
            f"The usual interval of the textbooks is {usual} (t with {freedom}), and is equally long on both sides. "
            "The skew-aware one allows for lopsided answers. Here it"
        )
        if max(below, above) > 1.1 * min(below, above):
            side = "above" if above > below else "below"
            words += f" reaches further {side} the estimate, because the weighted answers trail off further on that side."
            if found.degrees_of_freedom < _FEW_DEGREES:
                words += " From so small a sample it can overshoot a long way, even to values that are impossible."
        else:
            words += " is about the same, because the weighted answers are spread about evenly."
        if (half := found.interval(method="t")[1] - found.value) < abs(found.value):
            margin = margin_in_words(half / abs(found.value))
            words = f"The margin of error came out at {margin} of the estimate. {words}"
        words += " Both aim to hold the true value in 95 samples out of 100, and both fall short if the sample missed a few huge values."
    widgets.labelled("approximate", words)


def about_the_design_effect(found: sc.Estimate) -> str:
    effect = found.design_effect
    if not 1e-9 < effect < 1e9:
        return ""
    verdict = "about as precise as"
    if not 0.9 < effect < 1.1:
        verdict = "more precise than" if effect < 1 else "less precise than"
    return (
        f"This estimate is {verdict} one from a simple random sample with {found.answers:,} answers: its variance is "
        f"{text.figure(effect, 2)} times as large, which is called the design effect."
    )


def groups(found: sc.Estimate, title: str, by: str) -> None:
    shown = min(len(found.groups), charts.MOST_GROUPS)
    charts.by_group(f"{title}, by {text.short(by, 24)}", found).show("groups", 130 + 30 * shown)
    header = [
        text.short(by, 24),
        "Estimate",
        _interval_name(found),
        "Standard error",
        "Answers",
        "Degrees of freedom",
        "Design effect",
    ]
    has_icc = not math.isnan(found.icc)
    header += ["ICC"] if has_icc else []
    rows = (
        [
            text.short(name, 24),
            _written(one, one.value, 5),
            _written_interval(one),
            _written_error(one),
            f"{one.answers:,}",
            f"{one.degrees_of_freedom:,}",
            text.figure(one.design_effect, 2),
            *([text.figure(round(one.icc, 3))] if has_icc else []),
        ]
        for name, one in found.groups.items()
    )
    widgets.table(header, rows, "lab-compact lab-wide" if has_icc else "lab-compact")
    cautions(_group_warnings(found))
    widgets.note(_about_the_groups(found))
    widgets.paragraph(widgets.Html("<b>For all groups together</b>"))


def _about_the_groups(found: sc.Estimate) -> str:
    words = (
        "The fewer degrees of freedom a group has, the less its sample can say about its own error, and the longer its interval. "
        "The design effect compares its variance with that of a simple random sample of as many answers from that group alone. "
        "The download also has the usual t intervals."
    )
    if found.statistic == "proportion" and any(
        one.design_effect < 1 or one.kish_size < 0.7 * one.answers for one in found.groups.values()
    ):
        words += " A proportion's interval can be longer than its standard error suggests, because it allows for that standard error having come out small by luck."
    if not math.isnan(found.icc):
        words += " ICC is the correlation within clusters."
    summed = sum(one.value for one in found.groups.values())
    if found.statistic == "total" and abs(summed - found.value) > 1e-6 * abs(found.value):
        words += (
            f" Each group was reweighted on its own, so the groups add up to {text.figure(summed, 6)}, "
            "and not exactly to the overall total."
        )
    return words


def _group_warnings(found: sc.Estimate) -> Iterator[str]:
    """Groups with the same warning share it. That answers were reweighted has been said of the whole."""
    named: dict[str, list[str]] = {}
    for name, one in found.groups.items():
        for words in one.warnings:
            if words not in found.warnings and words != one.assumption:
                named.setdefault(words, []).append(f"“{text.short(name, 24)}”")
    for words, names in list(named.items())[:_MOST_GROUP_WARNINGS]:
        yield f"{'Group' if len(names) == 1 else 'Groups'} {listing(names, 8)}. {words}"
    if (more := len(named) - _MOST_GROUP_WARNINGS) > 0:
        yield f"The download has {counted(more, 'more warning')} about the groups."


def as_rows(found: sc.Estimate, what: str, by: str) -> list[list[object]]:
    """For the download. Proportions are fractions there, and `low` and `high` are the interval on the page."""
    header = [
        "what",
        "by",
        "group",
        *_COLUMNS,
        "answers",
        "degrees_of_freedom",
        "design_effect",
        "warnings",
    ]
    named: Mapping[tuple[str, str], sc.Estimate] = {("", "All"): found} | {
        (by, name): one for name, one in found.groups.items()
    }
    has_icc = not math.isnan(found.icc)
    rows: list[list[object]] = [[*header, *(["icc"] if has_icc else [])]]
    for names, one in named.items():
        intervals = (*one.interval(method="robust"), *one.interval(method="t"))
        counts = one.answers, one.degrees_of_freedom, one.design_effect
        warnings = " ".join(map(text.plainly, one.warnings))
        rows.append([what, *names, one.value, one.standard_error, *intervals, *counts, warnings])
        rows[-1] += [one.icc] if has_icc else []
    return rows
