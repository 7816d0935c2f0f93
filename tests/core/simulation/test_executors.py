from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.simulation import executors

REPS = 61_234


@pytest.fixture(scope="module")
def design():
    return sc.design("brewer", sc.example("book-9"), 3)


def assert_same(found, design):
    expected = sc.simulate(design, REPS, 1)
    assert found.summary().equals(expected.summary())
    assert np.array_equal(found.pair_frequencies, expected.pair_frequencies)
    assert (found.reps, found.sizes) == (REPS, expected.sizes)


class Counting(ThreadPoolExecutor):
    """Notes which tasks carry the design."""

    def __init__(self, forget_at=None):
        super().__init__(2)
        self.carried, self._forget_at = [], forget_at

    def submit(self, task, *arguments):
        self.carried.append(arguments[-1] is not None)
        if len(self.carried) == self._forget_at:
            executors._met.clear()
        return super().submit(task, *arguments)


def test_the_design_is_sent_once_for_each_worker(design):
    with Counting() as executor:
        assert_same(sc.simulate(design, REPS, 1, executor=executor), design)
    assert sum(executor.carried) == 2 < len(executor.carried) < REPS // 2_000


def test_a_worker_that_has_lost_the_design_gets_it_again(design):
    with Counting(forget_at=8) as executor:
        assert_same(sc.simulate(design, REPS, 1, executor=executor), design)
    assert sum(executor.carried) > 2


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_result(design):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        executor = client.get_executor()
        assert executors._workers(executor) == 2
        assert_same(sc.simulate(design, REPS, 1, executor=executor), design)
