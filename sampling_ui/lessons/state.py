"""What the lessons remember for a learner."""

from sampling_core.planning.strategies import Strategy

from ..visit.fields import Field


class Course:
    part = Field(1, link="part")
    guess = Field[int | None](None)
    explained = Field(False)
    welcomed = Field(False)
    """Whether the home page has run its simulation."""


class Controls:
    """Those of the lessons' own views. An empty default means the first option."""

    design = Field("")
    stepper = Field((0, 1))
    """A place among the steps, and a seed."""
    intercept = Field(0.0)
    weights = Field("")
    n = Field(3)
    start = Field(0.1)
    jessen = Field("steps")
    rival = Field("carroll-hartley")
    numbers_seed = Field(1)
    population = Field("")
    allocation = Field("")
    per_cluster = Field(4)
    first_stage = Field("")
    strategy = Field("")
    tiny_size = Field(0.0)
    spread_seed = Field(1)


class ClosingCase:
    case = Field("")
    procedure = Field("")
    estimator = Field("")
    strata = Field("")
    rule = Field("")
    handed_in = Field[tuple[str, Strategy] | None](None)
