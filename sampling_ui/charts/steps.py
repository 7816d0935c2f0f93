"""The picture of each kind of step."""

from collections.abc import Callable
from typing import Any

from sampling_core.stepping import steps

from ..layout import output
from . import cube, landing, preparing, scanning, splitting, strata, tableau, written
from .figure import PICTURE, Figure
from .scene import Scene

PICTURES: dict[type[steps.Step], Callable[[Any, Scene], Figure | str]] = {
    steps.Draw: landing.draw,
    steps.Choice: landing.choice,
    steps.SampleList: landing.choice,
    steps.Ruler: landing.ruler,
    steps.Allocation: strata.allocation,
    steps.Subsamples: strata.subsamples,
    steps.TakeAll: preparing.take_all,
    steps.Weights: preparing.weights,
    steps.Ordering: preparing.ordering,
    steps.Groups: preparing.groups,
    steps.Convergence: preparing.convergence,
    steps.Junctions: preparing.junctions,
    steps.PairTable: preparing.pair_table,
    steps.Finished: preparing.finished,
    steps.Thresholds: scanning.thresholds,
    steps.Keys: scanning.keys,
    steps.Path: scanning.path,
    steps.Circle: scanning.circle,
    steps.Tableau: tableau.bars,
    steps.Elimination: splitting.elimination,
    steps.Duel: splitting.duel,
    steps.Flight: cube.flight,
    steps.Attempt: written.attempts,
}
TABLES: dict[type[steps.Step], Callable[[Any, Scene], str]] = {steps.Tableau: written.tableau}
"""The numbers that stand beside a step's picture."""


def show_step(step: steps.Step, scene: Scene) -> None:
    show_picture(PICTURES[type(step)](step, scene))


def show_picture(picture: Figure | str) -> None:
    if isinstance(picture, Figure):
        picture.show("step", PICTURE)
    else:
        output.html(f'<div class="lab-picture" tabindex="0">{picture}</div>')
