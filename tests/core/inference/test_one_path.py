"""A design and a table with the same weights and the same variance rule give the same estimate."""

import numpy as np
import pytest

import sampling_core as sc

SCHOOLS = sc.example("california-schools")
TOWNS = sc.example("mu284")


def by_both_routes(design, y, variance, **request):
    sample = design.draw(1, steps=False)
    table = design.table(sample).assign(answer=lambda rows: y[rows.index])
    cluster = "cluster" if design.clusters else None
    return (
        design.estimate(sample, variance=variance, y=y[sample.units], **request),
        sc.estimate(table, "answer", "weight", strata="stratum", cluster=cluster, **request),
    )


@pytest.mark.parametrize("statistic", ["total", "proportion"])
@pytest.mark.parametrize(
    ("design", "variance"),
    [
        (sc.design("rao-sampford", TOWNS, 10), "hansen-hurwitz"),
        (sc.design("srs", TOWNS, 40, strata="REG"), "hansen-hurwitz"),
        (sc.two_stage(TOWNS, "CL", "srs", 12, "srs", 3), "ultimate-cluster"),
    ],
)
def test_the_routes_agree(design, variance, statistic):
    y = (TOWNS.table["S82"] > 45).astype(float)
    one, other = by_both_routes(design, y, variance, statistic=statistic)
    assert (one.value, one.variance) == pytest.approx((other.value, other.variance), rel=1e-12)
    assert one.interval() == pytest.approx(other.interval(), rel=1e-12)


def test_missing_answers_cost_both_routes_the_same_degrees_of_freedom():
    y = np.where(np.arange(284) % 4, TOWNS.y, np.nan)
    found = by_both_routes(sc.design("srs", TOWNS, 40), y, None, missing="reweight")
    answers = np.count_nonzero(sc.design("srs", TOWNS, 40).draw(1, steps=False).units % 4)
    assert [one.degrees_of_freedom for one in found] == [answers - 1] * 2
    assert found[0].total == pytest.approx(found[1].total)


def test_a_proportion_stays_below_one_where_the_mean_does_not():
    design, y = sc.design("rao-sampford", SCHOOLS, 40), (SCHOOLS.table["api00"] > 500).astype(float)
    pi = design.inclusion().values
    units = max(design.draw_many(50, 1), key=lambda units: (y / pi)[units].sum())
    mean, share = (
        design.estimate(units, y=y[units], statistic=name) for name in ("mean", "proportion")
    )
    assert mean.value == pytest.approx((y / pi)[units].sum() / len(SCHOOLS))
    assert mean.value > 1
    assert 'statistic="proportion"' in mean.warnings[-1]
    assert share.value == pytest.approx(np.average(y[units], weights=1 / pi[units]))


def test_a_proportion_of_other_numbers_is_refused_by_both():
    design = sc.design("srs", TOWNS, 10)
    with pytest.raises(sc.BadInput, match="0 or 1"):
        design.estimate(design.draw(1), statistic="proportion")
    with pytest.raises(sc.BadInput, match="0 or 1"):
        sc.estimate(design.table(design.draw(1)), "RMT85", "weight", statistic="proportion")
