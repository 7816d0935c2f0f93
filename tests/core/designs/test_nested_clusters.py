"""Clusters that are named by several columns, and clusters in strata by size."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import sampling_core as sc
from tests.core.designs.test_survey_file import assert_comes_back

AREAS = sc.read_population(Path(__file__).parent / "inputs/ea_within_district.csv", "size", "hh")
SCHOOLS = sc.example("california-schools")
STAGES = ("srs", 2, "srs", 2)


@pytest.mark.parametrize("name", ["district", "Landsdel"])
def test_areas_numbered_anew_in_each_district_are_warned_of(name):
    homes = sc.Population("size", "hh", columns=AREAS.columns.rename(columns={"district": name}))
    with pytest.warns(UserWarning, match=rf"clusters=\['{name}', 'ea'\]"):
        merged = sc.two_stage(homes, "ea", *STAGES)
    assert "taken for one cluster" in merged.estimate(merged.draw(1)).warnings[0]
    assert len(merged.clusters.keys) == 4
    nested = sc.two_stage(homes, [name, "ea"], *STAGES)
    np.testing.assert_allclose(nested.inclusion().values, 2 / 8 * 2 / 10)


def test_a_shuffled_list_is_warned_of_but_no_other_column_is():
    table = AREAS.columns.sample(frac=1, random_state=1)
    with pytest.warns(UserWarning, match="'district'"):
        sc.two_stage(sc.Population("size", columns=table), "ea", *STAGES)
    with warnings.catch_warnings(action="error"):
        by_sex = sc.Population("size", columns=table.rename(columns={"district": "sex"}))
        for frame, clusters in ((by_sex, "ea"), (SCHOOLS, "district"), (SCHOOLS, "county")):
            assert sc.two_stage(frame, clusters, *STAGES).selection.clash is None


def test_districts_that_cross_a_county_line_can_be_nested():
    request = {"first": "brewer", "n": 120, "second": "srs", "m": 2, "strata": "county"}
    with pytest.raises(sc.BadInput, match=r"clusters=\['county', 'district'\]"):
        sc.two_stage(SCHOOLS, "district", **request)
    design = sc.two_stage(SCHOOLS, ["county", "district"], **request)
    assert len(design.clusters.keys) == SCHOOLS.columns.groupby(["county", "district"]).ngroups


def test_combined_names_survive_a_survey_file():
    towns = sc.example("mu284")
    assert_comes_back(sc.two_stage(towns, ["REG", "CL"], "brewer", 16, "srs", 2, strata="REG"))


def test_values_that_would_join_to_one_name_stay_apart():
    columns = {"a": ["x / y", "x", "x"], "b": ["z", "y / z", "w"]}
    design = sc.two_stage(sc.Population([1, 1, 1], columns=columns), ["a", "b"], *STAGES)
    assert len(design.clusters.keys) == 3


def test_strata_by_size_are_cut_by_the_clusters_sizes():
    totals = SCHOOLS.columns.groupby("district").enrolment.transform("sum").to_numpy()
    request = {"clusters": "district", "first": "brewer", "n": 30, "second": "srs", "m": 2}
    by_clusters = sc.size_strata(SCHOOLS, 3, clusters="district")
    assert (np.diff(by_clusters[np.argsort(totals)]) >= 0).all()
    for strata in (by_clusters, sc.size_strata(SCHOOLS, 3)):
        design = pickle.loads(pickle.dumps(sc.two_stage(SCHOOLS, strata=strata, **request)))
        np.testing.assert_array_equal(design.strata.number_of + 1, by_clusters)
