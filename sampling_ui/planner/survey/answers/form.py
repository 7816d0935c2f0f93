"""Controls for choices about a file of answers. The choices stay with the file, and so outlive a reload."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from sampling_core.inference.question import Heading
from sampling_core.populations.columns import distinct_names, folded
from sampling_core.populations.reading.collected import Collected

from .... import text
from ....layout import widgets
from ....visit.files import OpenFile
from ....visit.state import bound

MOST_OPTIONS = 200
_Value = TypeVar("_Value")


class AnswerForm:
    def __init__(self, file: OpenFile, table: Collected) -> None:
        self.file, self.table, self.names = file, table, table.table.names
        self.columns = dict(enumerate(distinct_names(text.short(name, 40) for name in self.names)))

    def heading(self, column: int) -> Heading:
        """How a call names this column: by name, unless another has the same."""
        name = self.names[column]
        return name if sum(folded(name) == folded(other) for other in self.names) == 1 else column

    def setter(self, role: str) -> Callable[[Any], None]:
        return partial(self.file.roles.__setitem__, role)

    def _bound(self, role: str, value: Any) -> dict[str, Any]:
        return bound(f"answers {role}", value, self.setter(role))

    def one(
        self, role: str, label: str, names: Mapping[_Value, str], usual: _Value, **style: Any
    ) -> _Value:
        chosen: _Value = self.file.roles.get(role, usual)
        chosen = chosen if chosen in names else usual
        widgets.choose(label, names, f"answers {role}", chosen, self.setter(role), **style)
        return chosen

    def column(
        self, role: str, label: str, usual: int | None, nothing: str = "None", **style: Any
    ) -> int | None:
        chosen = self.one(
            role, label, {-1: nothing} | self.columns, -1 if usual is None else usual, **style
        )
        return None if chosen < 0 else chosen

    def several(
        self,
        role: str,
        label: str,
        names: Mapping[_Value, str],
        usual: Sequence[_Value] = (),
        **style: Any,
    ) -> list[_Value]:
        chosen = [one for one in self.file.roles.get(role, usual) if one in names]
        field = self._bound(role, chosen)
        st.multiselect(label, list(names), format_func=names.__getitem__, **field, **style)
        return chosen

    def values(
        self, role: str, label: str, options: Sequence[str], usual: Sequence[str] = (), **style: Any
    ) -> list[str]:
        """Some of a column's values. Those already chosen are always on offer."""
        shown = list(dict.fromkeys([*options[:MOST_OPTIONS], *self.file.roles.get(role, usual)]))
        names = dict(zip(shown, distinct_names(text.short(one, 60) for one in shown), strict=True))
        return self.several(role, label, names, usual, **style)

    def switch(self, role: str, label: str, names: Mapping[str, str], usual: str) -> str:
        chosen: str = self.file.roles.get(role, usual)
        chosen = chosen if chosen in names else usual
        field = self._bound(role, chosen)
        st.segmented_control(
            label, list(names), format_func=names.__getitem__, required=True, **field
        )
        return chosen

    def number(self, role: str, label: str) -> int | None:
        chosen: int | None = self.file.roles.get(role)
        st.number_input(
            label, min_value=1, **bound(f"answers {role}", chosen, self.setter(role), typed=True)
        )
        return chosen

    def toggle(self, role: str, label: str, *, usual: bool = False) -> bool:
        chosen = bool(self.file.roles.get(role, usual))
        st.toggle(label, **self._bound(role, chosen))
        return chosen

    def ask(self, question: str, replies: Mapping[str, Mapping[str, Any]]) -> None:
        """Each reply is a button, and the choices that it makes."""
        widgets.warn(question)
        with widgets.row():
            for label, choices in replies.items():
                st.button(text.markdown(label), on_click=self.file.roles.update, args=(choices,))
