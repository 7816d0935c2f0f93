"""Writes procedures.md from the catalogue: `python docs/procedure_table.py`."""

from pathlib import Path

import sampling_core as sc

PAGE = Path(__file__).with_name("procedures.md")
_OPENING = """# The procedures

Generated from the catalogue by `python docs/procedure_table.py`. Numbers are Brewer and Hanif's.
Pass the key or the number to `sc.design`. Every procedure also takes `take_all`; the
[library reference](library.md#options) explains the options.

| No. | Key | Name | Family | Strictly πps | Fixed size | Applies to | Options | Own estimator |
|---|---|---|---|---|---|---|---|---|
"""


def _row(p: sc.Procedure) -> str:
    options = ", ".join(f"`{option.key}`" for option in p.options)
    marks = ["yes" if holds else "no" for holds in (p.strict, p.fixed_size)]
    cells = [
        str(p.number or ""),
        f"`{p.key}`",
        p.name,
        p.family,
        *marks,
        p.applies,
        options,
        f"`{p.estimator}`",
    ]
    return f"| {' | '.join(cells)} |\n"


def page() -> str:
    return _OPENING + "".join(map(_row, sc.procedures()))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
