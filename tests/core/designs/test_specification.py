"""A design is described once, and every use of that description gives the same design."""

import pickle

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from tests.compatibility.composed import DESIGNS, TOWNS


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_is_set_up_again_from_its_specification(name):
    design = DESIGNS[name]()
    for again in (sc.Design.of(design.spec, design.population), pickle.loads(pickle.dumps(design))):
        assert again.allocation == design.allocation
        assert (
            again.draw(1, steps=False).units.tolist() == design.draw(1, steps=False).units.tolist()
        )


def test_it_is_a_plain_value():
    made = sc.design(8, TOWNS, 40, strata="REG", allocation="equal").spec
    assert {made: 1} == {DesignSpec("brewer", 40, strata="REG", allocation="equal"): 1}
    assert repr(made) == "DesignSpec(procedure='brewer', n=40, strata='REG', allocation='equal')"


def test_weights_for_an_allocation_become_its_numbers():
    spec = DesignSpec("srs", 30, size_strata=3, size_power=0.0, allocation_weights=(1.0, 2.0, 3.0))
    assert sc.Design.of(spec, TOWNS).spec.allocation == (5, 10, 15)


def test_a_later_change_to_an_argument_changes_nothing():
    strata = np.arange(284) % 2
    design = sc.design("srs", TOWNS, 10, strata=strata)
    strata[:] = np.arange(284) % 5
    assert pickle.loads(pickle.dumps(design)).allocation == {0: 5, 1: 5}


def test_two_stages_without_clusters_are_refused():
    with pytest.raises(sc.BadInput, match="Give the cluster"):
        sc.two_stage(TOWNS, None, "brewer", 10, "srs", 2)
