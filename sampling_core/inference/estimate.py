"""The one path from answers to an estimate.

A design and a table each give weighted rows with a variance rule. Statistics, domains, groups, missing
answers and intervals are written here, on top of that.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..errors import BadInput
from ..numerics.arrays import Floats
from ..numerics.notation import counted, listing
from ..progress import pulse
from .correlation import correlation_within
from .doubts import beside_its_groups, doubts
from .figures import divides_by_count, figures_of
from .nonresponse import Reweighting, TooFewAnswers
from .question import Domain, Inquiry, Wanted, is_indicator
from .result import Estimate, MissingAnswers, Reply, Response
from .rows import Evidence, Total, WeightedRows
from .working.kinds import EstimateStep
from .working.steps import estimate_steps

TAKE_ALL = "take-all"


def estimate_from(rows: WeightedRows, question: Inquiry, request: Wanted) -> Estimate:
    y, domain, statistic = question.y, question.domain, request.statistic
    response, notes = _response(rows, question), [*question.notes, *_unplaced(rows, domain)]
    lacking = np.flatnonzero(np.isnan(y) & domain.possible)
    if len(lacking) and request.missing == "refuse":
        raise MissingAnswers(notes, rows.lacking(lacking), response)
    if question.skip:
        notes.append(question.skip.warning)
    if statistic == "proportion" and not is_indicator(y[domain.inside]):
        raise BadInput(
            'A proportion needs a y that is 0 or 1, or yes or no. For other numbers, use statistic="mean".'
        )
    if len(lacking) and not domain.conditions and len(y) - len(lacking) < 2:
        raise TooFewAnswers(
            "Fewer than two units have an answer, so nothing can stand in for the others."
        )
    found = _in_domain(rows, y, domain, statistic)
    parts = question.grouping.within(domain) if question.grouping else ()
    groups = {
        name: replace(
            _in_group(rows, y, part, found),
            working=_working(rows, question, name),
            subject=question.subject(part),
        )
        for name, part in parts
    }
    if question.grouping and (unseen := question.grouping.unseen(domain)):
        notes.append(
            f"The sample has no unit from {'the group' if len(unseen) == 1 else 'the groups'} {listing(unseen)}, so there is no estimate there."
        )
    if divides_by_count(rows, domain, statistic):
        notes += beside_its_groups(found, groups.values())
    return replace(
        found,
        warnings=(*notes, *found.warnings),
        groups=groups,
        by=question.grouping.column if question.grouping else "",
        response=response,
        working=_working(rows, question),
        subject=question.subject(domain),
    )


def _working(
    rows: WeightedRows, question: Inquiry, group: str | None = None
) -> Callable[[Estimate], list[EstimateStep]]:
    """It works the figures out again when it is called, since keeping them for every group would take much memory."""

    def steps(found: Estimate) -> list[EstimateStep]:
        domain = question.domain
        if group is not None and question.grouping:
            domain = next(own for name, own in question.grouping.within(domain) if name == group)
        return estimate_steps(found, rows, question.y, domain)

    return steps


def _response(rows: WeightedRows, question: Inquiry) -> Response:
    replies = np.where(np.isnan(question.y), Reply.BLANK, Reply.ANSWERED)
    if question.declined is not None:
        replies[question.declined] = Reply.DECLINED
    replies[~question.domain.possible] = Reply.NOT_ASKED
    class_of = np.where(rows.certain, len(rows.strata), rows.stratum)
    return Response(
        rows.units, replies, [*rows.strata, TAKE_ALL], class_of, question.skip, rows.has_lonely
    )


def _unplaced(rows: WeightedRows, domain: Domain) -> Iterator[str]:
    for k, one in enumerate(domain.conditions):
        others = domain._replace(conditions=[*domain.conditions[:k], *domain.conditions[k + 1 :]])
        if one.unplaced is not None and len(own := np.flatnonzero(one.unplaced & others.inside)):
            yield (
                f"'{one.name}' has no answer for {counted(len(own), 'unit')} ({rows.named(own)}), which "
                "were left out of this estimate. If some of them belong in it, a total is too small."
            )


def _in_group(rows: WeightedRows, y: Floats, domain: Domain, whole: Estimate) -> Estimate:
    """One group without answers does not stop the others."""
    pulse()
    try:
        found = _in_domain(rows, y, domain, whole.statistic)
    except TooFewAnswers as fault:
        nothing = math.nan, math.nan, whole.estimator, whole.variance_estimator, (str(fault),), 0
        return Estimate(*nothing, whole.units[:0], whole.terms[:0], whole.statistic)
    own = found.terms != 0
    return replace(found, units=found.units[own], terms=found.terms[own])


def _in_domain(rows: WeightedRows, y: Floats, domain: Domain, statistic: str) -> Estimate:
    seen = domain.inside & ~np.isnan(y)
    if domain.conditions and not seen.any():
        raise TooFewAnswers("No sampled unit in this part of the population has an answer.")
    total, spread, divisor, of_response, reweighting, _ = figures_of(rows, y, domain, statistic)
    variance = (spread.variance + of_response) / divisor**2
    weights = reweighting.weights if reweighting else rows.rough_weights
    census = rows.holds_all(domain)
    freedom = _freedom(total, reweighting, census=census)
    kish_size = math.inf if census and not reweighting else _kish_size(weights[seen])
    if freedom < 1 and (rows.is_clustered or rows.certain[seen].all()):
        kish_size = math.nan  # such answers are no independent trials
    units, terms = total.itemised()
    found = Estimate(
        total=total.value,
        variance=variance,
        estimator=rows.estimator.key,
        variance_estimator=rows.variance_estimator.key,
        warnings=(),
        degrees_of_freedom=freedom,
        units=units,
        terms=terms,
        statistic=statistic,
        divisor=divisor,
        answers=int(seen.sum()),
        skewness=spread.skewness(),
        kish_size=kish_size,
    )
    found = replace(
        found, design_effect=_design_effect(rows, found, y[seen], weights[seen], domain)
    )
    if rows.is_clustered:
        own = np.flatnonzero(seen & ~rows.certain)
        found = replace(found, icc=correlation_within(y[own], rows.draws(own), rows.stratum[own]))
    warnings = doubts(rows, Evidence(found, y, seen, weights, spread.varying(), domain))
    notes = list(reweighting.notes()) if reweighting else []
    return replace(found, warnings=(*notes, *warnings), assumption=next(iter(notes), ""))


def _freedom(total: Total, reweighting: Reweighting | None, *, census: bool) -> int:
    left = reweighting.freedom(take_all=census) if reweighting else None
    if census:  # any quantile will do for an interval of no width
        return 1 if left is None else left
    return max(total.freedom if left is None else min(total.freedom, left), 0)


def _kish_size(weights: Floats) -> float:
    shares = weights / (weights.sum() or 1)
    return 1 / (float(shares @ shares) or 1)


def _design_effect(
    rows: WeightedRows, found: Estimate, y: Floats, weights: Floats, domain: Domain
) -> float:
    """As in R's survey: against a simple random sample of as many answers, from the domain alone."""
    n, summed = len(y), float(weights.sum())
    if found.degrees_of_freedom < 1 or n < 2 or not summed or not np.ptp(y):
        return math.nan
    N = summed if domain.conditions else rows.population_size or summed
    shares = weights / summed
    simple = (
        float(shares @ (y - shares @ y) ** 2) / (n - 1) * (1 - n / N if rows.counts_units else 1)
    )
    if found.statistic == "total":
        simple *= N * N
    return found.variance / simple if simple > 0 else math.nan
