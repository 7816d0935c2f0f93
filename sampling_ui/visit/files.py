"""An upload or a paste, and the answers that have been given about it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(eq=False)
class OpenFile:
    name: str
    """Empty for a paste."""
    data: bytes
    identity: str
    layout: dict[str, Any] = field(default_factory=dict)
    """The reader's arguments that decide the table."""
    roles: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, Any] = field(default_factory=dict)
    """Those that decide which of its rows are units."""
    where: dict[Any, list[str]] = field(default_factory=dict)

    @property
    def reading_key(self) -> str:
        return repr((self.identity, self.layout, self.roles, self.answers, self.where))

    def settle(self, name: str, value: Any) -> None:
        """Answer one of the reader's arguments. One that makes another table starts the choices afresh."""
        if name in ("decimal", "total_row"):
            self.answers[name] = value
        else:
            self.layout[name] = value
            self.roles, self.answers, self.where = {}, {}, {}
