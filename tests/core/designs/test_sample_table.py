"""The table's weights give the estimate."""

import pytest

import sampling_core as sc
from tests.compatibility.composed import DESIGNS, TOWNS
from tests.helpers import design_of, share_work


def assert_weights_give_every_estimate(design):
    sample = design.draw(2)
    for estimator in design.selection.valid_estimators():
        table = design.table(sample, estimator=estimator.key)
        assert set(table["estimator"]) <= {estimator.key}
        total = table["estimate_weight"] @ design.population.y[table.index]
        expected = design.estimate(sample, estimator.key, rng=1).total
        assert total == pytest.approx(expected, rel=1e-9, nan_ok=True), estimator.key


@pytest.mark.parametrize(
    "procedure", [p for p in sc.procedures() if p.special_estimators], ids=lambda p: p.key
)
def test_with_a_procedures_special_estimators(procedure):
    assert_weights_give_every_estimate(design_of(procedure))


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.slow
def test_with_strata_stages_and_repeated_hits(name):
    design = DESIGNS[name]()
    with share_work(design.selection):
        assert_weights_give_every_estimate(design)


def test_the_design_weight_is_the_same_whatever_the_estimator():
    design = sc.design("srs", TOWNS, 40)
    assert design.table(design.draw(1), estimator="regression")["weight"].tolist() == pytest.approx(
        [7.1] * 40
    )
