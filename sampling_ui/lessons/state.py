"""What the lessons remember for a learner."""

from collections import defaultdict
from dataclasses import dataclass, field

from sampling_core.planning.strategies import Strategy

from ..practice.answering import Tries
from ..visit.fields import Cached, Field


@dataclass
class Progress:
    """Through one set of an exercise's numbers."""

    place: int = 0
    tries: dict[int, Tries] = field(default_factory=lambda: defaultdict(Tries))

    @property
    def helped(self) -> bool:
        """Whether any working was shown before its answer was found."""
        return any(one.verdict == "shown" for one in self.tries.values())


class Course:
    part = Field(1, link="part")
    guess = Field[int | None](None)
    explained = Field(False)
    top_up = Field(False)
    """Whether the explanation has just been asked for, so that a simulation needs enough samples to bear it out."""
    progress = Cached[Progress]()
    welcomed = Field(False)
    """Whether the home page has run its simulation."""


class Controls:
    """Those of the lessons' own views. An empty default means the first option."""

    design = Field("")
    seed = Field(1)
    intercept = Field(0.0)
    weights = Field("")
    n = Field(3)
    start = Field(0.1)
    jessen = Field("steps")
    share = Field(50)
    margin = Field(5.0)
    inhabitants = Field(0)
    effect = Field(0.0)
    shift = Field(0.5)
    population = Field("")
    allocation = Field("")
    per_cluster = Field(4)
    first_stage = Field("")
    strategy = Field("")
    tiny_size = Field(0.0)


class ClosingCase:
    case = Field("")
    procedure = Field("")
    estimator = Field("")
    strata = Field("")
    rule = Field("")
    handed_in = Field[tuple[str, Strategy] | None](None)
