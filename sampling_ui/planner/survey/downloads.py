"""The files that every kind of survey offers in step 4."""

from collections.abc import Callable

from ...layout import widgets, workbooks
from ...layout.widgets import Shared
from . import identity
from .outline import FieldSample, SurveyOutline


def survey_file(outline: SurveyOutline, found: FieldSample, also: str = "") -> Callable[[], None]:
    """It returns what any other download of this sample has to call."""
    keep, name = identity.keeper(outline, found.code), f"survey-{found.code}.zip"
    identity.warn_if_another_is_loaded(outline, found.code)
    widgets.download(
        "Survey file", name, found.survey_file, "application/zip", type="primary", on_taken=keep
    )
    widgets.note(
        f"Keep this one. It holds the frame, the design and the sample, and step 5 needs it.{also} The code {found.code} is in "
        "the name of every file, so that you can tell which files belong together."
    )
    return keep


def tables(
    outline: SurveyOutline, found: FieldSample, noun: str, name: str, keep: Callable[[], None]
) -> None:
    commas = outline.state[Shared.decimal_commas]
    widgets.download(
        f"{noun} as CSV",
        f"{name}.csv",
        lambda: widgets.csv_bytes(found.rows, decimal_commas=commas),
        on_taken=keep,
    )
    workbooks.download(f"{noun} for Excel", f"{name}.xlsx", found.rows, on_taken=keep)
