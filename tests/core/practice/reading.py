"""What a student can read off a question, found without the code that guards against leaks."""

import re

from tests.arithmetic import numbers_in


def printed(words, *tables):
    cells = [cell for table in tables for row in table[1:] for cell in row[1:]]
    return numbers_in(" ".join([words, *cells]))


def is_among(value, numbers):
    """To the four digits that are printed. Small whole numbers count the units and draws everywhere."""
    written = float(f"{abs(value):.4g}") if abs(value) < 1e4 else round(abs(value))
    return written not in range(13) and written in numbers


def leaks(one, other):
    """Whether the text or table of the one holds the answer to the other."""
    if isinstance(other.answer, str):
        if other.facts[0][0] == "Unit":
            drawn = f"unit {other.answer}"
            if one.kind == "estimate" and other.answer in one.facts[0]:
                return True
        else:
            drawn = other.outcome
        return bool(re.search(rf"(result was|lands on) {re.escape(drawn)}\.", one.prompt))
    if other.kind == "thresholds":
        return one.kind == "estimate" and len(one.facts[0]) - 1 == other.answer[0]
    lists_samples = one.facts and one.facts[0][0] != "Unit" and one.facts[-1][0] == "Probability"
    if lists_samples and "unallocated" in other.prompt:  # the decrement is all the work
        return True
    if len(other.answer) > 1:
        return any(row[1:] == other.written_answer.split("; ") for row in one.facts)
    return is_among(other.answer[0], printed(one.prompt, one.facts))


def leaks_in(exercise):
    above = printed(" ".join([exercise.lead, *exercise.outline]), exercise.setting)
    asked = exercise.questions
    return [
        *((one.prompt, other.prompt) for one in asked for other in asked if leaks(one, other)),
        *(
            one.prompt
            for one in asked
            if not isinstance(one.answer, str)
            and len(one.answer) == 1
            and is_among(one.answer[0], above)
        ),
    ]
