"""A cluster survey on 100,000 villages, and a next wave on a million units: `python -m benchmarks.surveys`.

Each has a target of 5 s. The baseline is that of `benchmarks.advice`.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import sampling_core as sc

from .advice import timed

VILLAGES = 100_000
FIRMS = 1_000_000
BIRTHS = 50_000


def villages() -> sc.Population:
    rng = np.random.default_rng(1)
    table = {
        "village": [f"V{k}" for k in range(VILLAGES)],
        "district": rng.choice([f"D{k}" for k in range(30)], VILLAGES),
        "households": np.ceil(rng.lognormal(4.5, 0.8, VILLAGES)),
    }
    return sc.Population("households", labels="village", columns=pd.DataFrame(table))


def plan_and_draw(frame: sc.Population, *, each: bool) -> None:
    plan = sc.plan_clusters(
        frame,
        proportion=0.3,
        margin=0.05,
        icc=0.05,
        strata="district",
        each_stratum=each,
        cluster_cost=20,
        reserves=3,
    )
    plan.design.cluster_list(plan.design.draw(1))


def firms(year: int) -> sc.Population:
    """As many die as are born, the rest change in size, and the list is shuffled."""
    rng = np.random.default_rng(year)
    own = rng.permutation(np.arange(year * BIRTHS, year * BIRTHS + FIRMS))
    staff = np.random.default_rng(9).lognormal(2, 1.2, FIRMS + BIRTHS)[own]
    table = {
        "firm": [f"F{k}" for k in own],
        "industry": np.array(list("ABCDEFGH"))[own % 8],
        "staff": np.ceil(staff * rng.lognormal(0, 0.1, FIRMS)),
    }
    return sc.Population("staff", labels="firm", columns=pd.DataFrame(table))


def report(name: str, work: Any) -> None:
    wait, ratio = timed(work)
    print(f"{name}: {wait:.1f} s, {ratio:.0f} baselines")


def main() -> None:
    frame = villages()
    for name, each in (("in each of 30 districts", True), ("overall", False)):
        report(
            f"Plan, draw and list, with the margin {name}", partial(plan_and_draw, frame, each=each)
        )
    last, this = firms(0).with_permanent_numbers(1), firms(1)
    designs: dict[str, dict[str, Any]] = {
        "pareto": {"strata": "industry"},
        "sequential-poisson": {},
        "poisson": {},
        "srs": {"strata": sc.size_strata(last, 12), "allocation": "neyman", "by_numbers": True},
    }
    for key, options in designs.items():
        for n in (2_000, 10_000):
            design = sc.design(key, last, n, **options)
            sample = design.draw(uniforms=last.prn)
            report(
                f"Next wave by {key}, n = {n:,}",
                partial(sc.next_wave, design, sample, this, renew=0.2, rng=1),
            )


if __name__ == "__main__":
    main()
