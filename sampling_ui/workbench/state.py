"""What the workbench remembers for a visitor."""

import sampling_core as sc

from ..server.caches import Latest
from ..visit.fields import Field


class Steps:
    page = Field("")
    """The last one on which steps were shown."""
    speed = Field(1.2)
    on_map = Field(True, link="on_map")
    skip = Field(False, link="skip_steps")
    whose_number = Field(0)
    typo = Field("")
    """What was typed in place of a random number."""
    in_estimate = Field(0, link="estimate_step", valid=lambda step: step >= 0)
    """The step of the estimate from 1, or 0 while the draw is on show."""
    variance = Field("")
    estimate = Latest[sc.Estimate]()
    own_q = Field("")
    q_fault = Field("")
    sample = Latest[sc.Sample]()
    whole_sample = Latest[sc.Sample]()


class Heatmap:
    form = Field("joint", link="map")
    by_size = Field(True)


class MonteCarlo:
    estimators = Field[list[str]](
        [], "estimators", lambda text: list(dict.fromkeys(filter(None, text.split(","))))
    )
    panel = Field("estimates", link="panel")
    focus = Field("", link="focus")


class TradeOff:
    stratum = Field(0, link="stratum")
    share = Field(0, link="share")
    take = Field(0, link="take")
