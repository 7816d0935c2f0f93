"""The way back to a sample that has been downloaded."""

from collections.abc import Callable
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

import streamlit as st

import sampling_core as sc

from ... import text
from ...layout import widgets
from ...visit.fields import Field, whole_between
from ...visit.files import OpenFile
from ...visit.sources import LARGEST_SEED
from ...visit.state import in_link
from ..state import Survey
from .answers.state import loaded_survey
from .outline import SurveyOutline


def _checked(given: str) -> str:
    kept = dict(parse_qsl(given))
    whole_between(1, LARGEST_SEED)(kept["n"])
    whole_between(0, LARGEST_SEED)(kept["seed"])
    if not (kept["code"].isascii() and kept["code"].isalnum() and len(kept["code"]) < 12):
        raise ValueError(given)
    return given


def _field(outline: SurveyOutline) -> Field[str]:
    return replace(Survey.kept.of(outline.source.key), read=_checked)


def _settings(outline: SurveyOutline) -> dict[str, str]:
    state = outline.state
    own = {one.link: state.linked[one.link] for one in outline.fields if one.link in state.linked}
    return own | {"n": str(state.n), "seed": str(state.seed)}


def keeper(outline: SurveyOutline, code: str) -> Callable[[], None]:
    """For a download's `on_taken`. No run follows that, so `history.js` puts the same into the address."""
    kept = urlencode({"code": code} | _settings(outline))
    st.html(f'<i class="lab-kept" data-kept="{text.html(kept)}"></i>')
    return outline.state.setter(_field(outline), kept)


def keep_in_link(outline: SurveyOutline) -> dict[str, str]:
    """The downloaded sample's code and settings, if there is one."""
    return dict(parse_qsl(in_link(_field(outline))))


def offer_the_download(outline: SurveyOutline) -> None:
    """In step 5, while the plan is still the one that was downloaded."""
    settings = keep_in_link(outline)
    if not (kept := settings.pop("code", "")) or settings != _settings(outline):
        return
    if st.button(f"Use sample {kept}, which you downloaded"):
        found = outline.drawn()
        if found.code != kept:  # the frame has changed since
            widgets.warn(f"This plan no longer gives sample {kept}. Load its survey file.")
            return
        outline.state.returned["survey"] = OpenFile(f"survey-{kept}.zip", found.survey_file(), kept)
        st.rerun()


def warn_if_another_is_loaded(outline: SurveyOutline, code: str) -> None:
    """A survey file in step 5 does not bring back its plan, so step 4 may show another sample."""
    if not (file := outline.state.returned.get("survey")):
        return
    try:
        design, sample = loaded_survey(outline.state, file)
    except sc.SamplingError:  # step 5 says why
        return
    if (loaded := design.sample_code(sample)) != code:
        widgets.warn(
            f"This is not sample {loaded}, whose survey file you loaded in step 5. It is the sample that steps 1 to 3 give now."
        )


def warn_if_changed(outline: SurveyOutline, *, has_plan: bool) -> None:
    """Without `has_plan` nothing is worked out, so the new sample is not known."""
    settings, state = keep_in_link(outline), outline.state
    if not (kept := settings.pop("code", "")) or settings == _settings(outline):
        return
    words = f"You have changed the plan since you downloaded sample {kept}, which may give a different sample."
    if has_plan:
        try:
            code = outline.drawn().code
        except sc.SamplingError:  # the step says why
            code = ""
        if code == kept:
            return
        if code:
            words = f"This is a different sample, {code}. You downloaded sample {kept} earlier, so do not mix their files."

    def go_back() -> None:
        for one in outline.fields:
            state[one] = one.default
        state.asked |= settings
        state.n, state.seed = int(settings["n"]), int(settings["seed"])

    with widgets.row(wrap=False):
        widgets.warn(words)
        st.button(f"Go back to sample {kept}", on_click=go_back)
