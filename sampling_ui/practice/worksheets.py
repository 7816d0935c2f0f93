"""Numbered worksheets and their one key, as pages to print that need no scripts and no network."""

from latex2mathml.converter import convert

from sampling_core.practice.homework import Homework

from .. import text
from .markup import Markup, accepted

_PAPER = Markup(text.html, convert)
_STYLE = """body{font:11pt/1.35 Georgia,serif;max-width:48em;margin:2em auto;color:#000;background:#fff}
h1{font-size:1.4em}h2{font-size:1.15em;break-after:avoid}p,ul{margin:.4em 0}table{font-size:.9em}
article+article{break-before:page;margin-top:4em}section{break-inside:avoid;margin:1em 0}math{font-size:1.15em;math-style:normal}
.space{height:5em;border-bottom:1px solid #888}summary{font-weight:bold;margin:.4em 0}
.key{border-collapse:collapse}.key :is(td,th){border:1px solid #888;padding:.15em .4em;}"""
_COLUMNS_OF_THE_KEY = 7


def _page(title: str, body: str) -> bytes:
    return f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>{body}</html>'.encode()


def worksheets(homework: Homework) -> bytes:
    name, sheets = homework.name, []
    for variant in range(homework.variants):
        parts = [
            f"<h1>Homework {name}, sheet {variant + 1}</h1><p>Your name: {'_' * 40}</p>"
            "<p>Keep four digits as you work, and give each number to at least three significant digits. A count, such as a sample size, must be exact.</p>"
        ]
        for number, section, place in homework.numbered():
            exercise = section.variants[variant]
            question = exercise.questions[place]
            if not place:
                parts.append(
                    f"<section><h2>{text.html(section.title)}</h2>{_PAPER.setting(exercise)}</section>"
                )
            parts.append(
                f"<section><p><b>{number}.</b> {text.html(question.prompt)}</p>"
                f'{_PAPER.table(question.facts)}<div class="space"></div></section>'
            )
        sheets.append(f"<article>{''.join(parts)}</article>")
    return _page(f"Homework {name}", "".join(sheets))


def key(homework: Homework) -> bytes:
    title, numbered = f"Answer key to homework {homework.name}", list(homework.numbered())
    sheets = [
        [section.variants[variant].questions[place] for _, section, place in numbered]
        for variant in range(homework.variants)
    ]
    parts = [
        f"<h1>{title}</h1><p>Find the sheet's number in the first column. An answer is right if it lies within the margin after ±.</p>"
    ]
    for start in range(0, len(numbered), _COLUMNS_OF_THE_KEY):
        shown = slice(start, start + _COLUMNS_OF_THE_KEY)
        head = "".join(f"<th>Question {number}</th>" for number, _, _ in numbered[shown])
        rows = "".join(
            f"<tr><th>{number}</th>{''.join(f'<td>{text.html(accepted(one))}</td>' for one in sheet[shown])}</tr>"
            for number, sheet in enumerate(sheets, 1)
        )
        parts.append(
            f'<p></p><table class="key"><thead><tr><th>Sheet</th>{head}</tr></thead><tbody>{rows}</tbody></table>'
        )
    parts.append(
        "<h2>Worked solutions</h2><p>Click a sheet to open it. Only the open ones are printed.</p>"
    )
    for number, sheet in enumerate(sheets, 1):
        worked = "".join(
            f"<section><p><b>{place}.</b> {text.html(one.prompt)}</p>{_PAPER.solution(one)}</section>"
            for place, one in enumerate(sheet, 1)
        )
        parts.append(f"<details><summary>Sheet {number}</summary>{worked}</details>")
    return _page(title, "".join(parts))
