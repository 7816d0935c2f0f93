"""The projector says what this class did, and not what classes usually do."""

import numpy as np
import pytest
from scipy import stats

from sampling_core.practice.class_draws import ClassResult
from sampling_ui.classroom import captions
from sampling_ui.classroom.captions import AT_RANDOM, BY_EYE, UNWEIGHTED, WEIGHTED


def result(*estimates):
    return ClassResult.of(np.array(estimates, dtype=float), 100)


HIGH, LOW = result(140, 150, 160, 145, 155), result(60, 70, 80, 65, 75)
FAIR, FEW = result(80, 90, 100, 115, 125), result(150, 170)


def test_a_gap_is_beyond_chance_when_students_t_says_so():
    rng = np.random.default_rng(1)
    for estimates in rng.normal(106, 10, (50, 8)):
        assert result(*estimates).is_beyond_chance == (
            stats.ttest_1samp(estimates, 100).pvalue < 0.05
        )


@pytest.mark.parametrize(
    ("own", "said"),
    [
        (HIGH, ["50% above", "5 of 5", "favours large"]),
        (LOW, ["30% below", "0 of 5", "favours small"]),
        (FAIR, ["2% above", "2 of 5", "no clear bias"]),
        (FEW, ["60% above", "only 2 answers"]),
    ],
)
def test_by_eye(own, said):
    assert all(words in captions.by_eye({BY_EYE: own}) for words in said)


def test_an_unlucky_class_is_not_told_that_it_was_close():
    assert "unusually far" in captions.at_random({AT_RANDOM: HIGH})
    assert "Luck alone" in captions.at_random({AT_RANDOM: FAIR})


def test_by_size_is_held_only_against_rounds_that_were_held():
    alone = {UNWEIGHTED: HIGH, WEIGHTED: FAIR}
    assert "eye" not in captions.by_size(alone)
    assert "equal chances" not in captions.by_size(alone)
    said = captions.by_size(alone | {BY_EYE: LOW, AT_RANDOM: HIGH})
    assert "by eye, it was 30% below" in said
    assert "was 16% off, against 50%" in said
