"""The lesson of a simulation's intervals, in one sentence."""

from sampling_core.numerics.notation import counted
from sampling_core.simulation.misses import Misses
from sampling_core.simulation.sides import Side

_NEARLY_ALL = 0.9


def sentence(misses: Misses) -> str:
    if not misses.intervals:
        return "No sample so far has given an interval of either kind, because none could measure its own error."
    if misses.no_interval:
        return f"{_lesson(misses)} ({counted(misses.no_interval, 'sample')} gave no interval)."
    return f"{_lesson(misses)}."


def _lesson(misses: Misses) -> str:
    missed = misses.low + misses.high
    if not missed:
        return f"The usual interval has not missed the truth in {counted(misses.intervals, 'try', 'tries')}, so the skew-aware interval has had nothing to rescue"
    if missed == 1:
        return (
            f"The usual interval's only miss so far is too {'low' if misses.low else 'high'}, and allowing for skewness "
            f"{'rescues' if misses.rescued else 'does not rescue'} it: draw more samples to see a pattern"
        )
    rescued = f"{misses.rescued:,} of the {missed:,}" if misses.rescued else "none"
    rescue = f"allowing for skewness rescues {rescued}"
    if misses.side is not None:
        return f"{_lopsided(misses)}; {rescue}"
    split = f"{misses.low:,} too low and {misses.high:,} too high"
    if misses.even:
        return f"The usual interval's misses are split fairly evenly, with {split}; {rescue}"
    return f"The usual interval has missed {missed:,} times so far ({split}), and {rescue}: draw more samples to see whether the misses favour one side"


def _lopsided(misses: Misses) -> str:
    low = misses.side is Side.TOO_LOW
    side, way = ("low", "downwards") if low else ("high", "upwards")
    share = max(misses.low, misses.high) / (misses.low + misses.high)
    most = "Nearly all" if share >= _NEARLY_ALL else "Most"
    reasons = [f"the estimator is biased {way}"] if misses.biased else []
    if misses.lacking:
        units = f"the giants ({misses.lacking})" if misses.giants else misses.lacking
        reasons.append(
            f"a sample without {units} tends to have both a {side} estimate and a small standard error"
        )
    elif misses.smaller_errors:
        reasons.append(f"a {side} estimate tends to come with a smaller standard error")
    because = f", because {' and '.join(reasons)}" if reasons else ""
    return f"{'All' if share == 1 else most} of the usual interval's misses are too {side}{because}"
