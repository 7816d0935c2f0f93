"""Runs a view with no server, once for each setting of its controls, for `player.js` to play back.

While a recorder is active, the functions of `layout.output`, the widgets and the charts write to it
and not to Streamlit. So a page that needs no server is made by the code that makes the app's own.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any, TypeVar

import orjson

Block = dict[str, Any]
View = Callable[[], object]
SAMPLES = 5
"""How many a button for a new sample goes round."""
_Result = TypeVar("_Result")
_active: ContextVar["Recorder | None"] = ContextVar("recorder", default=None)


def recorder() -> "Recorder | None":
    """None on a live page."""
    return _active.get()


def active() -> "Recorder":
    """For a view that is only ever recorded."""
    found = _active.get()
    assert found is not None
    return found


class Tape:
    """All the views of one page. The view "" is the page itself."""

    def __init__(self, page: View) -> None:
        self.views: dict[str, Block] = {}
        self.kept: dict[Hashable, Any] = {}
        self._numbers: dict[bytes, int] = {}
        self.record("", page)

    def record(self, key: str, view: View) -> None:
        scenes: list[Block] = []
        defaults: dict[str, int] = {}
        endings: dict[str, int] = {}
        waiting: list[dict[str, int]] = [{}]
        while waiting:
            run = Recorder(self, chosen := waiting.pop())
            token = _active.set(run)
            try:
                view()
            finally:
                _active.reset(token)
            # A control that this run left at its default leads to a run for each other setting.
            for name, (count, default) in run.asked.items():
                defaults[name] = default
                if name not in chosen:
                    waiting += [chosen | {name: k} for k in range(count) if k != default]
                    chosen = chosen | {name: default}
            scenes.append({"when": chosen, "blocks": list(map(self._number, run.blocks))})
            endings |= run.endings
        self.views[key] = {"defaults": defaults, "endings": endings, "scenes": scenes}

    def _number(self, block: Block) -> int:
        """Scenes share most of their blocks, so each is kept once."""
        if "blocks" in block:
            block = block | {"blocks": list(map(self._number, block["blocks"]))}
        return self._numbers.setdefault(orjson.dumps(block), len(self._numbers))

    def to_json(self) -> bytes:
        return b'{"views":%b,"blocks":[%b]}' % (orjson.dumps(self.views), b",".join(self._numbers))


class Recorder:
    """One run of a view, with some of its controls set."""

    def __init__(self, tape: Tape, chosen: dict[str, int]) -> None:
        self._tape, self._chosen = tape, chosen
        self.blocks: list[Block] = []
        self.open = [self.blocks]
        """The lists being written to, the innermost last."""
        self.asked: dict[str, tuple[int, int]] = {}
        """Each control's number of settings, and its default."""
        self.endings: dict[str, int] = {}

    def add(self, kind: str, **content: Any) -> None:
        self.open[-1].append({"kind": kind, **content})

    def box(self, style: str, share: float = 0) -> AbstractContextManager[None]:
        """It takes its place now, and is filled whenever it is entered."""
        inside: list[Block] = []
        self.add("box", style=style, share=share, blocks=inside)
        return _Box(self, inside)

    def setting(self, name: str, count: int, default: int = 0) -> int:
        """That of a control with `count` settings, from 0."""
        if self.asked.setdefault(name, (count, default)) != (count, default):
            raise ValueError(f"Two controls of one view are called {name}.")
        return self._chosen.get(name, default)

    def control(
        self, kind: str, name: str, label: str, options: Sequence[str], default: int = 0
    ) -> int:
        at = self.setting(name, len(options), default)
        self.add(kind, name=name, label=label, options=list(options), at=at)
        return at

    def button(self, label: str, name: str, to: int, *, primary: bool = False) -> None:
        """It gives the control called `name` the setting `to`."""
        self.add("button", name=name, label=label, to=to, primary=primary)

    def next_sample(self, label: str, noun: str = "Sample", *, primary: bool = False) -> int:
        """A button that goes round the recorded samples. Returns the number of the one on show, from 0."""
        at = self.setting("sample", SAMPLES)
        self.button(label, "sample", (at + 1) % SAMPLES, primary=primary)
        self.add("html", html=f'<span class="lab-note">{noun} {at + 1} of {SAMPLES}</span>')
        return at

    def part(self, key: str, view: View, *, finished: bool = False) -> None:
        """A view with controls of its own, so that their settings do not multiply ours.

        Once it is `finished`, its controls move on as `when_finished` has told them.
        """
        if key not in self._tape.views:
            self._tape.record(key, view)
        self.add("view", name=key, finished=finished)

    def when_finished(self, name: str, least: int) -> None:
        self.endings[name] = least

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        """Work that the runs of one page share."""
        if key not in self._tape.kept:
            self._tape.kept[key] = work()
        found: _Result = self._tape.kept[key]
        return found


class _Box(AbstractContextManager[None]):
    def __init__(self, recording: Recorder, blocks: list[Block]) -> None:
        self._open, self._blocks = recording.open, blocks

    def __enter__(self) -> None:
        self._open.append(self._blocks)

    def __exit__(self, *_: object) -> None:
        self._open.pop()
