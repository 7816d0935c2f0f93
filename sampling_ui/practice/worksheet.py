"""A printable worksheet and its answer key, as a page that needs no scripts and no network."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import sampling_core as sc
from sampling_core.practice.questions import Question

from .. import text
from ..layout.widgets import table_html

_STYLE = """body{font:12pt/1.4 Georgia,serif;max-width:46em;margin:2em auto;color:#000;background:#fff}
table{border-collapse:collapse;margin:.5em 0}td{border:1px solid #888;padding:.15em .35em;text-align:right;font-size:.88em}
td:first-child{font-weight:bold;text-align:left}section{break-inside:avoid;margin:1.2em 0}
.space{height:6em;border-bottom:1px solid #888}"""
_SYMBOLS = {
    "times": " × ",
    "pi": "π",
    "xi": "ξ",
    "le": " ≤ ",
    "ge": " ≥ ",
    "in": " ∈ ",
    "mid": " | ",
    "min": "min",
    "Pr": "Pr",
    "sum": "Σ",
    "quad": " ",
    "dots": "…",
    "delta": "δ",
}
_CELL_PADDING = 3  # in characters


def plain_formula(latex: str) -> str:
    """The little LaTeX that solutions use, as HTML."""
    formula = text.html(latex).replace("{,}", ",").replace(r"\hat Y", "Ŷ")
    formula = re.sub(r"\\text\{([^{}]*)\}", r"\1", formula)
    formula = re.sub(
        r"([_^])\{([^{}]*)\}",
        lambda m: f"<sub>{m[2]}</sub>" if m[1] == "_" else f"<sup>{m[2]}</sup>",
        formula,
    )
    formula = re.sub(r"\\(left|right|textstyle)(?![a-z])|\\[, ]", " ", formula)
    formula = re.sub(r"\\(?!t?frac)([A-Za-z]+)", lambda m: _SYMBOLS.get(m[1], m[0]), formula)

    def bracketed(part: str) -> str:
        return part if re.fullmatch(r"[\w.,]+", part) else f"({part})"

    return re.sub(
        r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}",
        lambda m: f"{bracketed(m[1])}/{bracketed(m[2])}",
        formula,
    )


def facts_html(facts: Sequence[Sequence[str]], characters: int = 70) -> str:
    """A long table is wrapped into even parts, each about so many characters wide at most."""
    if not facts:
        return ""
    widths = [max(map(len, column)) + _CELL_PADDING for column in zip(*facts, strict=True)]
    count, fitting = len(widths) - 1, max(1, (characters - widths[0]) // max(widths[1:]))
    columns = math.ceil(count / math.ceil(count / fitting))
    return "".join(
        table_html([], ([row[0], *row[start : start + columns]] for row in facts))
        for start in range(1, count + 1, columns)
    )


class Worksheet(NamedTuple):
    """What stands above the questions."""

    title: str
    lead: str
    setting: Sequence[Sequence[str]]
    outline: Sequence[str]
    note: str = ""

    @classmethod
    def of(cls, design: sc.Design) -> "Worksheet":
        population, certain = design.population, len(design.selection.certain)
        whole = "the size outside the take-all units" if certain else "the total size"
        return cls(
            design.procedure.title,
            f"We draw n = {design.n} of these units.",
            [["Unit", *population.labels], ["Size", *map(text.figure, population.size)]],
            design.procedure.outline,
            f"Unless stated otherwise, P is a unit's share of {whole}.",
        )


def worksheet(sheet: Worksheet, questions: Sequence[Question], seed: int, *, key: bool) -> str:
    title = text.html(f"{'Answer key' if key else 'Worksheet'}: {sheet.title}, seed {seed}")
    outline = "".join(f"<li>{text.html(line)}.</li>" for line in sheet.outline)
    parts = [
        f"<h1>{title}</h1><p>{text.html(f'{sheet.lead} {sheet.note}')}</p>{facts_html(sheet.setting)}<ol>{outline}</ol>"
    ]
    for number, question in enumerate(questions, 1):
        solution = f"<p><b>Answer: {text.html(question.written_answer)}.</b> {text.html(question.solution)}</p><p>{plain_formula(question.formula)}</p>"
        ending = solution if key else '<div class="space"></div>'
        parts.append(
            f"<section><p><b>{number}.</b> {text.html(question.prompt)}</p>{facts_html(question.facts)}{ending}</section>"
        )
    return f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>{"".join(parts)}</html>'
