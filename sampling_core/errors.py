"""The errors that the package raises. Each message names the cause and a way out."""


class SamplingError(ValueError):
    """Base class of every error that this package raises on purpose."""


class BadInput(SamplingError):
    """An argument is malformed or out of range."""


class NotApplicable(SamplingError):
    """The input is sound, but a condition of the procedure or estimator fails on it."""


class TooLarge(SamplingError):
    """The request is past a stated limit."""


class OutOfTime(SamplingError):
    """The caller's own time limit has passed. It says nothing about the request, so it is never kept."""


class Ambiguous(BadInput):
    """A file can be read in more than one way. `choices` maps values of `argument` to their meaning."""

    def __init__(
        self, question: str, argument: str = "", choices: dict[object, str] | None = None
    ) -> None:
        self.question, self.argument, self.choices = question, argument, choices or {}
        ways = " or ".join(
            f"{argument}={value!r} for {meaning}" for value, meaning in self.choices.items()
        )
        super().__init__(f"{question} Pass {ways}." if ways else question)
