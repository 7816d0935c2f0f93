"""The deck in a frame of its own, so that its styles and scripts leave the notebook's alone."""

from os import PathLike
from pathlib import Path

import sampling_core as sc
from sampling_core.numerics.checks import whole_number

from .. import text
from ..workbench.saved_draw import SavedDraw

_FOLLOW_THE_THEME = "<style>[data-jp-theme-light=false] .lab-steps { color-scheme: dark } [data-jp-theme-light=true] .lab-steps { color-scheme: light }</style>"


class StepsPage:
    """Made by `show_steps`. A notebook displays it, and `html` is the page itself."""

    def __init__(self, html: str, height: int) -> None:
        self.html, self._height = html, height

    def __repr__(self) -> str:
        return "<The steps of a sample. Display this in a notebook, or call save('steps.html').>"

    def _repr_html_(self) -> str:
        return (
            f'{_FOLLOW_THE_THEME}<iframe class="lab-steps" title="The steps of a sample" sandbox="allow-scripts" srcdoc="{text.html(self.html)}" '
            f'style="width:100%;height:{self._height}px;border:0"></iframe>'
        )

    def save(self, file: str | PathLike[str]) -> None:
        Path(file).write_text(self.html, encoding="utf-8")


def show_steps(sample: sc.Sample, *, height: int = 720) -> StepsPage:
    """The steps of a sample from `design.draw`, and then those of its estimate if the population has a y.

    `height` is in pixels.
    """
    height = whole_number(height, "height", least=200)
    if not isinstance(sample, sc.Sample):
        raise sc.BadInput("Give a sample, as in show_steps(design.draw(rng=1)).")
    if not sample.steps:
        raise sc.BadInput(
            "This sample has no steps. Only one from design.draw has them, and not with steps=False."
        )
    if not isinstance(design := sample.design, sc.Design):
        raise sc.BadInput(
            "This sample is a copy, which has lost its design. Draw it again with the same seed."
        )
    saved = SavedDraw.of(design, sample, lambda: design.estimate(sample, rng=0))
    return StepsPage(saved.page(), height)
