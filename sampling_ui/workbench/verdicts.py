"""The book's verdicts on a procedure, beside what we find on the current population."""

import math
from functools import partial

import sampling_core as sc
from sampling_core import limits
from sampling_core.numerics.notation import counted
from sampling_core.planning.comparison import Assessed, assess
from sampling_core.studies.verdicts import TABLE_3_6, TABLE_3_7

from .. import text
from ..layout import output, widgets
from ..server.caches import studied
from ..visit.sources import Source

_REPS = 2_000
_QUESTIONS = (
    "Is the Sen-Yates-Grundy variance estimate unbiased?",
    "How stable is it?",
    "How is the sample selected?",
    "What does it take to find πkl?",
    "Can the sample be rotated?",
)


def show(procedure: sc.Procedure, source: Source, n: int) -> None:
    tables = {"The book, n = 2 (Table 3.6)": TABLE_3_6, "The book, n > 2 (Table 3.7)": TABLE_3_7}
    columns = {
        title: table[procedure.number]
        for title, table in tables.items()
        if procedure.number in table
    }
    output.heading("The book's verdict, and ours" if columns else "On this population", 3)
    here = _here(procedure, source, n)
    rows = zip(_QUESTIONS, *columns.values(), here, strict=True)
    header = ["", *columns, f"{text.short(source.title, 30)}, n = {n:,}"]
    widgets.table(header, (row for row in rows if any(row[1:])), "lab-words")
    if procedure.number and not columns:
        widgets.note("The book's Tables 3.6 and 3.7 leave this procedure out.")


def _here(procedure: sc.Procedure, source: Source, n: int) -> list[str]:
    if source.population.y is None:
        source = source.with_modelled_y()
    if len(source.population) > limits.JOINT_UNITS:
        return ["not worked out: too many units for a table of πkl", "", "", "", ""]

    def assessed(key: str) -> Assessed:
        work = partial(assess, source.population, n, key, _REPS, 1)
        return studied(("about", key, n), work, source)

    try:
        row = assessed(procedure.key)
    except sc.SamplingError:
        return ["it does not apply here", "", "", "", ""]
    if row.syg_negative == "does not apply":
        return ["it needs a fixed number of distinct units", "", "", "", ""]
    unbiased = {None: "unknown", 0: "yes: every pair can meet (exact)"}.get(
        row.zero_pairs, f"no: {counted(row.zero_pairs or 0, 'pair')} never meet (exact)"
    )
    stability = "unknown"
    if math.isfinite(row.syg_instability.value):
        spread = row.syg_instability
        stability = f"its standard deviation is {text.written(spread, 100, 2)}% of its mean ({spread.method})"
        if procedure.strict and math.isfinite(
            (rival := assessed("rao-sampford").syg_instability).value
        ):
            stability += f"; under Rao-Sampford, {text.figure(100 * rival.value, 2)}%"
    joint = "a simulation" if row.syg_negative == "unknown" else "a computer finds them exactly"
    return [unbiased, stability, "", joint, ""]
