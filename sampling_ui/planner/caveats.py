"""What to beware of, for each strategy."""

from collections.abc import Mapping, Sequence

from ..layout import widgets


def show_caveats(found: Mapping[str, Sequence[str]]) -> None:
    rows = [[name, " ".join(caveats)] for name, caveats in found.items() if caveats]
    if rows:
        widgets.table(["Take care with", "Why"], rows, "lab-words")
