"""What the classroom remembers for a visitor."""

from sampling_core import limits

from ..visit.fields import Cached, Field
from .activity import Board
from .rooms import Desk, Seat


class NextRound:
    kind = Field("eye", link="round")
    lesson = Field(1, link="poll")
    part = Field(1, link="poll_part")
    frame = Field("mu284", link="frame")
    n = Field(1, link="draws", valid=lambda n: 1 <= n <= limits.HITS)
    procedure = Field("brewer", link="by")


class Classroom:
    seat = Field[Seat | None](None)
    code = Field("")
    """That of the room which a student came for, even if there is no such room."""
    rehearsal = Field[Desk | None](None, private=True)
    start = Field(False)
    shown = Field(0)
    """The number of the round on the projector, or 0 for the latest."""
    address = Field("")
    stage = Field[tuple[int, bool, bool] | None](None)
    board = Cached[Board]()
