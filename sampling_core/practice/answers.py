"""A number as a learner might write it."""

from ..populations.reading.numbers import readings


def possible_answers(typed: str) -> list[float]:
    """Every reading of a decimal, fraction or percentage. 1,234 has two."""
    top, slash, bottom = typed.strip().removesuffix("%").partition("/")
    scale = 100 if typed.strip().endswith("%") else 1
    pairs = zip(readings(top), readings(bottom if slash else "1"), strict=True)
    return [a / b / scale for a, b in pairs if a is not None and b]


def read_answer(typed: str) -> float | None:
    return next(iter(possible_answers(typed)), None)


def usual_tolerance(expected: float) -> float:
    """Three significant digits are enough, and so are three decimals from about 0.01 up."""
    return max(0.005 * abs(expected), min(0.00051, 0.05 * abs(expected)), 1e-9)


def matches(typed: str, expected: float, tolerance: float) -> bool:
    return any(abs(value - expected) <= tolerance for value in possible_answers(typed))
