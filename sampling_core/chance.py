"""What a procedure's steps are written with. The machinery behind it is in `stepping`."""

from .stepping.chance import Chance, Decision, Namer, Rejective, Verdict
from .stepping.steps import ByHand

__all__ = ["ByHand", "Chance", "Decision", "Namer", "Rejective", "Verdict"]
