"""Finding a table's columns by name, and its rows by value."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import BadInput
from ..numerics.arrays import Bools
from ..numerics.checks import unknown
from ..numerics.notation import listing

if TYPE_CHECKING:
    import pandas as pd

_COORDINATES = (
    (r"(east|easting|eastings)", r"(north|northing|northings)"),
    (r"(.* )?(lon|lng|long|longitude)( .*)?", r"(.* )?(lat|latitude)( .*)?"),
    (r"(coord\w* |pos\w* |point )?x( coord\w*)?", r"(coord\w* |pos\w* |point )?y( coord\w*)?"),
)
# A CSV file holds a spreadsheet's errors in the language of whoever saved it.
_ERRORS_BY_LANGUAGE = (
    "#n/a #div/0! #ref! #value! #name? #num! #null! #error! #spill! #calc! #field! #blocked! #busy!",
    "#connect! #unknown! #getting_data #nv #wert! #bezug! #zahl! #valeur! #nom? #nombre! #nul!",
    "#n/d #¡div/0! #¡ref! #¡valor! #¿nombre? #¡num! #¡nulo! #valor! #nome? #núm! #valore! #rif!",
    "#n/b #deel/0! #verw! #waarde! #naam? #getal! #saknas! #division/0! #referens! #värdefel! #namn?",
    "#i/t #н/д #дел/0! #ссылка! #знач! #имя? #число!",
)
ERRORS = frozenset(" ".join(_ERRORS_BY_LANGUAGE).split()) | {f"err:{k}" for k in range(501, 541)}
"""What a spreadsheet shows for a formula that failed, in lower case."""


def folded(text: object) -> str:
    # A Mac may write Å as an A and a ring.
    return unicodedata.normalize("NFC", " ".join(str(text).split())).casefold()


def answer_key(text: object) -> str:
    """The same for answers that differ only in case, spacing, the shape of a character, or a full stop."""
    plain = unicodedata.normalize("NFKC", re.sub("[’‘ʼ´`]", "'", str(text)))
    return re.sub(r"(?<=[^\W\d])\.$", "", folded(plain))


def words_of(name: str) -> str:
    """A column's name as lower-case words: District_ID and districtId both give 'district id'."""
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", name))


def find_column(wanted: str, names: Sequence[str], parts: Sequence[Sequence[str]] = ()) -> int:
    """The exact name wins, then one that differs in case or spacing, then one of a name's `parts`."""
    for places in (
        [k for k, name in enumerate(names) if name == wanted],
        [k for k, name in enumerate(names) if folded(name) == folded(wanted)],
        [k for k, name in enumerate(parts) if folded(wanted) in map(folded, name)],
    ):
        if len(places) == 1:
            return places[0]
        if places:
            raise BadInput(
                f"Several columns are called '{wanted}'. Give the whole name exactly, or in a file the position: {' or '.join(map(str, places))}."
            )
    raise unknown("column", wanted, names[:60])


def distinct_names(names: Iterable[object]) -> list[str]:
    found: dict[str, None] = {}
    for name in map(str, names):
        count, own = 1, name
        while own in found:
            count += 1
            own = f"{name} ({count})"
        found[own] = None
    return list(found)


def coordinate_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The places of the columns for east and for north, if the names show a pair."""
    words = [words_of(name) for name in names]
    for pair in _COORDINATES:
        east, north = (
            [k for k, name in enumerate(words) if re.fullmatch(one, name)] for one in pair
        )
        if east and north:
            return east[0], north[0]
    return None


def checked_where(where: Mapping[Any, Any] | None) -> Mapping[Any, Any]:
    if not isinstance(where, Mapping | None):
        raise BadInput(
            'Give where as a dictionary of columns and values, such as {"Level": "Total"}.'
        )
    return where or {}


def cell_text(value: object) -> str:
    """A whole number without its .0, and a missing value as nothing."""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        return str(int(value)) if float(value).is_integer() else repr(float(value))
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else str(value)


def one_or_more(wanted: object) -> list[Any]:
    if isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes):
        return list(wanted)
    return [wanted]


def absent(value: object, name: str, present: Sequence[str]) -> BadInput:
    values = listing([f"'{own[:30]}'" for own in present], most=12)
    return BadInput(
        f"No row has '{cell_text(value)[:40]}' in the column '{name}'. Its values are {values}."
    )


def nothing_chosen(name: str) -> BadInput:
    return BadInput(f"Choose at least one value of the column '{name}'.")


def is_error(value: object) -> bool:
    return isinstance(value, str) and value.lower() in ERRORS


def error_cells(cells: "pd.Series[Any]") -> Bools:
    if cells.dtype.kind != "O":
        return np.zeros(len(cells), dtype=bool)
    return np.asarray(cells.isin([value for value in cells.unique() if is_error(value)]))


def error_cell(what: str, error: str, whose: str) -> BadInput:
    return BadInput(
        f"{what} is '{error}' for {whose}, an error cell: a formula in the spreadsheet failed there. "
        "Correct the file."
    )


def rows_where(cells: "pd.Series[Any]", wanted: object, name: str) -> Bools:
    """Which cells hold the wanted value, or one of a list. Case and spacing count only if they must."""
    codes, uniques = cells.factorize(use_na_sentinel=False)
    present = [cell_text(value) for value in uniques]
    chosen = np.zeros(len(present), dtype=bool)
    for value in one_or_more(wanted):
        text = cell_text(value)
        found = [own == text for own in present]
        if not any(found):
            as_number = not isinstance(value, str)
            found = [
                folded(own) == folded(text) or (as_number and own.lstrip("0") == text)
                for own in present
            ]
        if not any(found):
            raise absent(value, name, present)
        chosen |= found
    if not chosen.any():
        raise nothing_chosen(name)
    return np.asarray(chosen[codes])
