import numpy as np
import pytest

from sampling_core.numerics import streams
from sampling_core.practice.questions import questions
from sampling_core.practice.topics import TOPICS, exercise
from tests.compatibility import seeded
from tests.helpers import KEYS


@pytest.fixture
def used(monkeypatch):
    """The methods of `Generator` that are called from here on."""
    names = set()

    class Watched(np.random.Generator):
        def __getattribute__(self, name):
            names.add(name)
            return super().__getattribute__(name)

    monkeypatch.setattr(np.random, "Generator", Watched)
    return names


@pytest.mark.slow
def test_what_a_seed_decides_rests_on_the_pinned_methods_alone(used):
    seeded.populations()
    for topic in TOPICS:
        exercise(topic, 1)
    for key in KEYS:
        for design in seeded.designs(key):
            if len(design.population) < 11 or design.procedure.family == "Rejective":
                sample = design.draw(1)
                if len(design.population) < 5:
                    questions(design, sample, 1)
    assert {name for name in used if not name.startswith("_")} == set(streams.PINNED)


def test_a_shuffle_and_a_pair_are_uniform():
    rng = streams.seeded(1)
    orders = [tuple(streams.shuffled(rng, np.arange(3))) for _ in range(3_000)]
    pairs = [streams.two_of(rng, 3) for _ in range(3_000)]
    for outcomes in (orders, pairs):
        counts = np.unique(outcomes, axis=0, return_counts=True)[1]
        assert len(counts) == 6
        assert abs(counts - 500).max() < 90
