"""The drawn sample and its code, and the way back to a sample that has been downloaded."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

import streamlit as st

import sampling_core as sc
from sampling_core.designs.sample_code import COLUMN
from sampling_core.populations.columns import distinct_names

from ... import text
from ...layout import widgets
from ...server.caches import Latest, latest
from ...visit.fields import Field, whole_between
from ...visit.files import OpenFile
from ...visit.sources import LARGEST_SEED
from ...visit.state import in_link
from ..state import Survey
from .brief import Brief, SurveyPlan


class FieldSample(NamedTuple):
    sample: sc.Sample
    code: str
    rows: list[Sequence[object]]
    """The header first."""


class _Drawing:
    sample = Latest[FieldSample]()


def drawn(brief: Brief, plan: SurveyPlan) -> FieldSample:
    def work() -> FieldSample:
        design, sample = plan.cached.design, plan.cached.field_sample(brief.state.seed)
        code = design.sample_code(sample, estimator=plan.estimator)
        table = design.table(sample, estimator=plan.estimator)
        cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        # The frame may be an earlier sample's file.
        names = distinct_names(f"{name} (frame)" if name == COLUMN else name for name in table)
        return FieldSample(sample, code, [[*names, COLUMN], *([*row, code] for row in cells)])

    key = (plan.cached.key, plan.estimator, brief.state.seed)
    return latest(brief.state, _Drawing.sample, key, work, heavy=plan.cached.heavy)


def survey_file(plan: SurveyPlan, sample: sc.Sample) -> bytes:
    sc.save(stream := io.BytesIO(), plan.cached.design, sample, estimator=plan.estimator)
    return stream.getvalue()


def _checked(given: str) -> str:
    kept = dict(parse_qsl(given))
    whole_between(1, LARGEST_SEED)(kept["n"])
    whole_between(0, LARGEST_SEED)(kept["seed"])
    if not (kept["code"].isascii() and kept["code"].isalnum() and len(kept["code"]) < 12):
        raise ValueError(given)
    return given


def _field(brief: Brief) -> Field[str]:
    return replace(Survey.kept.of(brief.source.key), read=_checked)


def _settings(brief: Brief) -> dict[str, str]:
    state = brief.state
    own = {one.link: state.linked[one.link] for one in brief.fields if one.link in state.linked}
    return own | {"n": str(state.n), "seed": str(state.seed)}


def keeper(brief: Brief, code: str) -> Callable[[], None]:
    """For a download's `on_taken`. No run follows that, so `history.js` puts the same into the address."""
    kept = urlencode({"code": code} | _settings(brief))
    st.html(f'<i class="lab-kept" data-kept="{text.html(kept)}"></i>')
    return brief.state.setter(_field(brief), kept)


def keep_in_link(brief: Brief) -> dict[str, str]:
    """The downloaded sample's code and settings, if there is one."""
    return dict(parse_qsl(in_link(_field(brief))))


def offer_the_download(brief: Brief) -> None:
    """In step 5, while the plan is still the one that was downloaded."""
    settings = keep_in_link(brief)
    if not (kept := settings.pop("code", "")) or settings != _settings(brief):
        return
    if st.button(f"Use sample {kept}, which you downloaded"):
        found = drawn(brief, plan := brief.plan())
        if found.code != kept:  # the frame has changed since
            widgets.warn(f"This plan no longer gives sample {kept}. Load its survey file.")
            return
        data = survey_file(plan, found.sample)
        brief.state.returned["survey"] = OpenFile(f"survey-{kept}.zip", data, kept)
        st.rerun()


def warn_if_changed(brief: Brief, *, has_plan: bool) -> None:
    """Without `has_plan` nothing is worked out, so the new sample is not known."""
    settings, state = keep_in_link(brief), brief.state
    if not (kept := settings.pop("code", "")) or settings == _settings(brief):
        return
    words = f"You have changed the plan since you downloaded sample {kept}, which may give a different sample."
    if has_plan:
        try:
            code = drawn(brief, brief.plan()).code
        except sc.SamplingError:  # the step says why
            code = ""
        if code == kept:
            return
        if code:
            words = f"This is a different sample, {code}. You downloaded sample {kept} earlier, so do not mix their files."

    def go_back() -> None:
        for one in brief.fields:
            state[one] = one.default
        state.asked |= settings
        state.n, state.seed = int(settings["n"]), int(settings["seed"])

    with widgets.row(wrap=False):
        widgets.warn(words)
        st.button(f"Go back to sample {kept}", on_click=go_back)
