"""What Compare and the planner remember for a visitor."""

from dataclasses import replace

import sampling_core as sc
from sampling_core.planning.forecast import SCATTER
from sampling_core.planning.strategies import NAMES, SHORTLIST

from ..server.caches import Latest
from ..visit.fields import Field, among, column_list, whole_numbers

LEAST_CV = 0.01
MOST_CV = 50.0
LEAST_SHARE = 0.1
LEAST_SCATTER = 1.0
MOST_SCATTER = 500.0
LIST = "list"
VILLAGES = "villages"
WAVE = "wave"


class Needs:
    """Compare and the planner share them, so that they give the same advice."""

    wanted = Field(False)
    advice = Latest[sc.Advice]()


def need(key: str) -> Field[bool]:
    return replace(Needs.wanted.of(key), link=key)


def _strategies(text: str) -> list[str]:
    return list(map(among(NAMES), column_list(text)))


class Compare:
    strategies = Field(list(SHORTLIST), "strategies", _strategies)
    curves = Field[list[str]]([], "curves", _strategies)
    percent = Field(2.0, link="cv", valid=lambda given: LEAST_CV <= given <= MOST_CV)
    first = Field("systematic", link="first_design")
    second = Field("rao-sampford", link="second_design")


class Survey:
    kind = Field(LIST, link="kind", valid=(LIST, VILLAGES, WAVE).__contains__)
    ys = Field[list[int]]([], "ys", whole_numbers)
    balance = Field[list[str]]([], "balance", lambda text: list(column_list(text)))
    spread = Field[list[str]]([], "spread", lambda text: list(column_list(text)))
    goal = Field("n", link="goal", valid=("n", "margin", "cv").__contains__)
    percent = Field(2.0, link="cv", valid=lambda given: LEAST_CV <= given <= MOST_CV)
    margin = Field(5.0, link="margin", valid=lambda given: LEAST_CV <= given <= MOST_CV)
    share = Field[float | None](
        None,
        "share",
        float,
        valid=lambda given: given is None or LEAST_SHARE <= given <= 100 - LEAST_SHARE,
    )
    """The percentage that is expected to say yes, to a question that no column resembles."""
    scatter = Field(
        100 * SCATTER, link="scatter", valid=lambda given: LEAST_SCATTER <= given <= MOST_SCATTER
    )
    response = Field(100, link="response", valid=lambda given: 5 <= given <= 100)
    strategy = Field("", link="strategy")
    design = Field("", link="design", private=True)
    """The visitor's own, from a procedure's page."""
    kept = Field("", link="kept", private=True)
    """The code of the sample that was downloaded, and the parameters that gave it."""
