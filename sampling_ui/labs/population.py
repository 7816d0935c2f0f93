"""The population that a laboratory works on."""

from ..layout import widgets
from ..visit import sources
from ..visit.sources import Source
from ..visit.state import State


def lab_population(state: State, least: int = 20, most: int = 3_000) -> tuple[Source, int]:
    """The current population if it suits a laboratory, and otherwise MU284 with a word on why."""
    size = len(state.source.population)
    if least <= size <= most:
        return state.source, state.n
    widgets.note(
        f"This view needs {least} to {most:,} units and the current population has {size:,}, so it shows MU284 with n = 40."
    )
    return sources.example("mu284"), 40
