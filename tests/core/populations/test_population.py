import pickle

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc

TOWNS = sc.example("mu284")


@pytest.mark.parametrize(
    ("key", "shape", "column", "mean"),
    [
        ("mu284", (284, 11), "RMT85", 69_605 / 284),
        ("california-schools", (6_157, 9), "school", None),
        ("longleaf", (584, 4), "diameter", 26.84),
        ("us-states", (50, 6), "population", 4_246.42),
    ],
)
def test_the_real_examples_have_all_their_columns(key, shape, column, mean):
    table = sc.example(key).columns
    assert table.shape == shape
    assert table[column].dtype.kind in "if"
    assert mean is None or table[column].mean() == pytest.approx(mean, abs=0.005)


def test_using_changes_only_the_roles_that_it_is_given():
    table, later = TOWNS.columns, TOWNS.using(size="p85")
    assert (later.size.tolist(), later.y.tolist()) == (table.P85.tolist(), table.RMT85.tolist())
    assert later.roles == {"size": "P85", "y": "RMT85", "label": "LABEL"}
    assert later.using(y=None).y is None
    assert later.using(label="REG").labels[:2] == ("1", "1")
    pd.testing.assert_frame_equal(later.with_modelled_y().columns, table)
    assert TOWNS.size.tolist() == table.P75.tolist()


def test_a_filter_keeps_each_units_own_values():
    states = sc.example("us-states")
    west = states.using(where={"region": "west"})
    rows = np.flatnonzero(states.columns.region == "West")
    assert (west.y.tolist(), list(west.labels)) == (
        states.y[rows].tolist(),
        states.columns.state[rows].tolist(),
    )
    assert west.columns.index.tolist() == list(range(13))
    assert len(west.using(where={"state": ["Utah", "Idaho"]})) == 2


def test_a_population_has_its_own_copy_of_a_table():
    table = pd.DataFrame({"Name": list("abc"), "Staff": [1, 2, 3]}, index=[9, 4, 7])
    population = sc.Population("Staff", labels="Name", columns=table)
    table.loc[9, "Staff"] = 99
    mine = population.columns
    mine.loc[0, "Staff"] = 77
    copy = pickle.loads(pickle.dumps(population))
    assert copy.columns.Staff.tolist() == copy.size.tolist() == [1, 2, 3]
    assert sc.Population([3, 2, 1], columns=table).using(y="Staff").y.tolist() == [99, 2, 3]


def test_without_a_table_the_columns_are_its_own_values():
    plain = sc.Population([1, 2], [5, 6])
    assert plain.columns.to_dict("list") == {"label": ["1", "2"], "size": [1, 2], "y": [5, 6]}
    assert plain.using(size="y").size.tolist() == [5, 6]


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: TOWNS.using(size="P86"), "Did you mean|Choose from"),
        (lambda: sc.example("us-states").using(y="region"), "'region' cannot be the y.*unit 1"),
        (lambda: TOWNS.using(where={"REG": 9}), "No row has '9'.*'1', '2'"),
        (lambda: TOWNS.using(where="REG"), "dictionary"),
        (lambda: TOWNS.using(y=[1, 2]), "284 sizes but 2"),
        (lambda: sc.Population([1, 2], columns={"a": [1]}), "1 rows in the column 'a'"),
        (lambda: sc.Population(TOWNS.columns), "which column"),
    ],
)
def test_refusals(work, cause):
    with pytest.raises(sc.BadInput, match=cause):
        work()
