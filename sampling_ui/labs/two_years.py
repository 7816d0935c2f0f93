"""Two years of sizes for the Coordination laboratory: MU284's, or the visitor's own."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

import sampling_core as sc
from sampling_core import thresholds
from sampling_core.designs.waves.changes import changes_between
from sampling_core.numerics.arrays import Floats
from sampling_core.populations.groups import number_names
from sampling_core.studies import coordination

from .. import text
from ..layout import widgets
from ..server.caches import Latest, latest, studied
from ..visit import sources
from ..visit.files import OpenFile
from ..visit.sources import Source
from ..visit.state import EARLIER, State
from .state import Coordination

_SWEDEN = "mu284"
_SURVEY = "survey"
_COLUMN = "column "
_MOST_COLUMNS = 30


class TwoYears(NamedTuple):
    sizes: Floats
    """A row a year, and zero where a unit is absent."""
    labels: Sequence[str]
    names: list[str]
    about: str
    code: str
    key: Hashable
    noun: str = "unit"


class _Matching:
    years = Latest[TwoYears]()


def _later_sizes(frame: sc.Population) -> list[str]:
    """The columns that follow the size, the closest first. An ID number is none."""
    if not (frame.has_own_table and np.ptp(frame.size)):
        return []
    taken, closeness = [frame.roles.get(role) for role in ("size", "label", "prn")], {}
    for name in [name for name in number_names(frame) if name not in taken][:_MOST_COLUMNS]:
        values = np.nan_to_num(np.asarray(frame.table[name], dtype=float))
        if values.min() >= 0 and np.ptp(values) and values.max() < 1e100:
            closeness[name] = np.corrcoef(np.sqrt(values), np.sqrt(frame.size))[0, 1]
    close = (name for name in closeness if closeness[name] > thresholds.SIZES_AGREE)
    return sorted(close, key=lambda name: -closeness[name])


def chosen(state: State, most: int) -> TwoYears:
    """The visitor's own comes first, if they have loaded a frame."""
    source, file = state.source, state.returned.get(EARLIER)
    frame, own = source.population, {}
    if len(frame) <= most:
        own = {_SURVEY: f"Last year's survey file, and {source.title}"} if file else {}
        size = text.short(frame.roles.get("size", "size"), 24)
        later = studied("later sizes", lambda: _later_sizes(frame), source)
        for name in later if source.kind != _SWEDEN else ():
            own[_COLUMN + name] = f"{source.title}: {size}, and then {text.short(name, 24)}"
    sweden = {_SWEDEN: "MU284: the populations of 1975 and 1985"}
    names = sweden | own if source.address else own | sweden
    key = _SWEDEN
    if own:
        key = widgets.select(
            "The sizes in the two years", Coordination.years.of(source.key), names, width=480
        )
    elif not source.address:
        widgets.note(
            f"To use your own frame here, it needs a second column of sizes, and at most {most:,} units. Without such a column, try “Births, deaths and growth”."
        )
    if key == _SURVEY and file:
        return latest(
            state, _Matching.years, (file.identity, source.key), lambda: _matched(file, source)
        )
    return _sweden() if key == _SWEDEN else _of_a_column(source, key.removeprefix(_COLUMN))


def _sweden() -> TwoYears:
    return TwoYears(
        coordination.real_periods(),
        sources.example(_SWEDEN).population.labels,
        ["1975", "1985"],
        "MU284 is sampled by its 1975 populations, and again by those of 1985.",
        "sizes = sc.example('mu284').columns[['P75', 'P85']].to_numpy().T",
        "real",
        "municipality",
    )


def _of_a_column(source: Source, name: str) -> TwoYears:
    frame = source.population
    later = sc.Population(np.nan_to_num(np.asarray(frame.table[name], dtype=float))).size
    return TwoYears(
        np.array([frame.size, later]),
        frame.labels,
        ["First", "Second"],
        f"The frame is sampled by its sizes, and again by '{text.short(name, 30)}', where a blank or 0 means that the unit has gone.",
        source.script(
            f"sizes = np.array([population.size, population.columns[{text.code(name)}].fillna(0)], dtype=float)"
        ),
        (source.key, name),
    )


def _matched(file: OpenFile, source: Source) -> TwoYears:
    old = sc.load(file.data)[0].population
    code = (
        f"old = sc.load({text.code(file.name)})[0].population\n"
        "years = [dict(zip(one.labels, one.size)) for one in (old, population)]\n"
        "sizes = np.array([[year.get(label, 0) for label in years[1] | years[0]] for year in years])"
    )
    return TwoYears(
        *coordination.matched_periods(changes_between(old, source.population)),
        ["Last year", "This year"],
        "Last year's frame is sampled, and then this year's, with its births and deaths.",
        source.script(code),
        (file.identity, source.key),
    )
