"""What a procedure's steps are written with. The machinery behind it is in `stepping`."""

from .stepping.chance import Chance, Decision, Namer, Rejective, Verdict

__all__ = ["Chance", "Decision", "Namer", "Rejective", "Verdict"]
