"""Estimates by group, beside pandas in the same run: `python -m benchmarks.groups`. The target is 2 s."""

import statistics
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import sampling_core as sc

from .reading import seconds

ROWS, GROUPS = 100_000, 50


def households() -> pd.DataFrame:
    rng = np.random.default_rng(1)
    village = np.arange(ROWS) // 20
    income = rng.lognormal(5, 0.8, ROWS).round(2)
    columns = {
        "home": np.arange(ROWS) + 1,
        "stratum": village // 100,
        "village": village,
        "w": rng.uniform(20, 60, ROWS).round(2),
        "group": [f"Group {k}" for k in rng.integers(GROUPS, size=ROWS)],
        "income": income,
        "with_gaps": np.where(rng.random(ROWS) < 0.8, income, np.nan),
    }
    return pd.DataFrame(columns)


def report(name: str, work: Callable[[], sc.Estimate], baseline: Callable[[], object]) -> None:
    turns = [(seconds(work), seconds(baseline)) for _ in range(5)]
    ratio = statistics.median(ours / theirs for ours, theirs in turns)
    print(
        f"{name}: {statistics.median(ours for ours, _ in turns):.2f} s, {ratio:.0f} times the baseline"
    )


def main() -> None:
    table = households()

    def village_totals() -> object:
        return (table.w * table.income).groupby([table.group, table.village]).sum()

    alone = partial(sc.estimate, weight="w", strata="stratum", cluster="village", by="group")
    gaps = {"y": "with_gaps", "statistic": "mean", "missing": "reweight"}
    frame = sc.Population(
        np.resize(table.w, 3 * ROWS), columns={"group": np.resize(table.group, 3 * ROWS)}
    )
    design = sc.design("pareto", frame, ROWS)
    drawn = partial(design.estimate, design.draw(1, steps=False), by="group")
    works: dict[str, Callable[[], sc.Estimate]] = {
        "totals from a DataFrame": partial(alone, table, "income"),
        "reweighted means from a DataFrame": partial(alone, table, **gaps),
        "the same from a CSV file": partial(alone, table.to_csv(index=False).encode(), **gaps),
        "totals from a design": partial(drawn, y=table.income),
        "reweighted means from a design": partial(
            drawn, y=table.with_gaps, statistic="mean", missing="reweight"
        ),
    }
    for name, work in works.items():
        report(name, work, village_totals)


if __name__ == "__main__":
    main()
