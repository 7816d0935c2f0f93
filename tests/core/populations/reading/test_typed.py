import pytest

import sampling_core as sc
from sampling_core.populations.reading.typed import typed_numbers


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1, 2, 3", [1, 2, 3]),
        ("1,2,3,", [1, 2, 3]),
        ("100 200  300", [100, 200, 300]),
        ("[1.5, 2e3]", [1.5, 2000]),
        ("1,5; 2,25", [1.5, 2.25]),
        ("1,5\r\n1 200\n", [1.5, 1200]),
        ("1.234 5", [1.234, 5]),
        ("1 2\n3\t4", [1, 2, 3, 4]),
        ("  ", []),
    ],
)
def test_lists(text, numbers):
    assert typed_numbers(text) == numbers


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1, , 3", "unit 2 is missing"),
        ("1\n\n3", "unit 2 is missing"),
        ("1 inf", "unit 2 is infinite"),
        ("1 1e999", "unit 2 is infinite"),
        ("1 2 x", "unit 3 is 'x'"),
        ("1,234\n20", "1234 or 1.234"),
        ("1,234, 20", "one number or two"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(sc.BadInput, match=cause):
        typed_numbers(text)
