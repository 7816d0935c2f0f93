"""What the workbench remembers for a visitor."""

import sampling_core as sc

from ..server.caches import Latest
from ..visit.fields import Field


class Steps:
    speed = Field(1.2)
    on_map = Field(True, link="on_map")
    skip = Field(False, link="skip_steps")
    whose_number = Field(0)
    typo = Field("")
    """What was typed in place of a random number."""
    variance = Field("")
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
