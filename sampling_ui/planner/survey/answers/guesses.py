"""The likeliest column for each role. A column that describes the design is never taken for y."""

import re
from collections.abc import Collection, Sequence

from sampling_core.designs.sample_table import FIELD_COLUMNS
from sampling_core.populations.columns import folded, words_of
from sampling_core.populations.reading.collected import Collected
from sampling_core.populations.reading.guesses import is_named_as_no_measure, measures
from sampling_core.populations.reading.table import Table

WEIGHT = r"weights?|w|wt|wgt|pw|(design|sampling|sample|survey|final|base|hh|household) (weight|wt|wgt)|\w*weight"
STRATA = r"strat(um|a)( id)?"
CLUSTER = r"(cluster|psu)( id)?"
FOUND = r"(.* )?(found|counted|enumerated|actual)( .*)?|(households?|hhs?) (now|listed)"
FPC = r"fpc|(pop|population|stratum) size"
_OF_THE_DESIGN = re.compile(
    r"\b(w|wt|wgt|pw|\w*weights?|strat(um|a)|cluster|psu|ssu|fpc|pi|prob|probability|hits|target|position|prn|mos|sample code)\b"
    r"|^(n|nh|n h|size|pop|population|population size)$"
)
_SERIAL = re.compile(r"hh|household|house|line|visit|interview|respondent")
_MOST_TRIED = 40
# What questionnaire tools record about an interview.
_OF_THE_TOOL = re.compile(
    r"^(progress|duration.*|finished|status|timestamp|start.*|end.*|today|uuid|submission.*)$"
)


def named(table: Table, pattern: str) -> int | None:
    """The first of the pattern's choices that a column is called."""
    words = [words_of(name) for name in table.names]
    fitting = [k for k, name in enumerate(words) if re.fullmatch(pattern, name)]
    return min(fitting, key=lambda k: words[k] not in FIELD_COLUMNS, default=None)


def _questions(table: Table, taken: Collection[int | None]) -> list[int]:
    def is_a_question(column: int) -> bool:
        words = words_of(table.names[column])
        about_the_survey = _OF_THE_DESIGN.search(words) or _OF_THE_TOOL.match(words)
        return not (about_the_survey or column in taken or is_named_as_no_measure(table, column))

    return list(filter(is_a_question, range(len(table.columns))))


def y_beside_a_frame(table: Table, frame: Sequence[str], label: int) -> int | None:
    """The first column that the field added, with numbers before words."""
    known = {folded(own) for name in (*frame, *FIELD_COLUMNS) for own in (name, f"{name} (frame)")}
    new = [k for k in _questions(table, [label]) if folded(table.names[k]) not in known]
    return next((k for k in new if k in table.numeric), new[0] if new else None)


def y_of_households(answers: Collected, known: Sequence[str], label: int) -> int | None:
    """The plan was for a proportion, so a question with few answers comes first. A household's own number is none."""
    table, taken = answers.table, [label]
    taken += [k for k, name in enumerate(table.names) if _SERIAL.fullmatch(words_of(name))]
    free = [k for k in _questions(table, taken) if folded(table.names[k]) not in map(folded, known)]
    for k in free[:_MOST_TRIED]:
        said = set(map(folded, answers.choices(k)))
        if said & {"yes", "y", "true"} or said == {"0", "1"}:
            return k
    return y_beside_a_frame(table, [*known, *(table.names[k] for k in taken)], label)


def y_alone(table: Table, taken: Collection[int | None]) -> int | None:
    """Without the frame, any measure may be a size. So there is a guess only where nothing else will do."""
    free = _questions(table, taken)
    ours = [k for k, name in enumerate(table.names) if name in FIELD_COLUMNS]
    if {"position", "pi"} <= set(
        table.names
    ):  # our own sample table, whose first columns are the frame's
        return next((k for k in free if k > ours[-1]), None)
    likely = [k for k in free if table.names[k] == "y"] or [k for k in free if k in measures(table)]
    return likely[0] if len(likely) == 1 else None
