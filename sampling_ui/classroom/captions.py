"""What the projector says of the pines, from the class's own results. In Markdown."""

from collections.abc import Mapping

from sampling_core.numerics.notation import counted, percent
from sampling_core.practice.class_draws import ClassResult

BY_EYE = "By eye"
AT_RANDOM = "At random"
UNWEIGHTED = "By size, no weights"
WEIGHTED = "By size, weighted"

Results = Mapping[str, ClassResult]


def _off(result: ClassResult) -> str:
    if abs(result.off) < 0.005:
        return "within 1% of the truth"
    return f"{abs(result.off):.0%} {'above' if result.off > 0 else 'below'} the truth"


def _tally(result: ClassResult) -> str:
    verb = "is" if result.too_high == 1 else "are"
    return f"**The class's mean is {_off(result)}, and {result.too_high} of {counted(result.students, 'estimate')} {verb} too high.**"


def _too_few(result: ClassResult) -> str:
    return f"With only {counted(result.students, 'answer')}, we cannot tell a bias from luck."


def _by_an_unbiased_way(result: ClassResult) -> str:
    if result.is_beyond_chance is None:
        return _too_few(result)
    if result.is_beyond_chance:
        return "That is unusually far, but it is luck: over all possible samples, this way is exactly right on average."
    return "Luck alone can explain that gap: such estimates scatter, but round the truth."


def by_eye(results: Results) -> str:
    own = results[BY_EYE]
    if own.is_beyond_chance is None:
        verdict = _too_few(own)
    elif own.is_beyond_chance:
        verdict = (
            f"That is more than luck can explain. The class's eye favours {'large' if own.off > 0 else 'small'} trees, "
            "and more students would not mend such a bias."
        )
    else:
        verdict = "Luck alone can explain that gap, so this class shows no clear bias. But only the truth could tell us so, and a real survey does not have it."
    return f"{_tally(own)} {verdict}"


def at_random(results: Results) -> str:
    own = results[AT_RANDOM]
    eye = f" By eye, the mean was {_off(results[BY_EYE])}." if BY_EYE in results else ""
    return f"{_tally(own)} {_by_an_unbiased_way(own)}{eye}"


def by_size(results: Results) -> str:
    weighted = results[WEIGHTED]
    eye = f" (by eye, it was {_off(results[BY_EYE])})" if BY_EYE in results else ""
    words = (
        f"Without weights, the class's mean is {_off(results[UNWEIGHTED])}{eye}. "
        f"**With weights, it is {_off(weighted)}.** {_by_an_unbiased_way(weighted)}"
    )
    if AT_RANDOM in results:
        words += (
            f" A typical student's weighted estimate was {percent(weighted.typical_error)} off, "
            f"against {percent(results[AT_RANDOM].typical_error)} with equal chances (root mean square)."
        )
    return words
