"""Running an experiment, all at once or a little at a time."""

from collections.abc import Iterable
from concurrent.futures import Executor

from ..designs.design import Design
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import Seed, generator, whole_number
from ..progress import tracked
from .executors import tallies_from
from .experiment import DrawnBatch, Experiment
from .result import Simulation
from .tally import Tally


class Run:
    """A simulation that can be continued. Its result depends only on the seed and the total.

    It saves time to leave out `pairs`, the counts of pairs of units, and `sides`, the robust
    intervals and the side on which each interval misses.
    """

    def __init__(
        self,
        design: Design,
        rng: Seed = None,
        estimators: Iterable[str] | None = None,
        *,
        level: float = 0.95,
        gamma: float = 0.75,
        pairs: bool = True,
        sides: bool = True,
    ) -> None:
        if not isinstance(design, Design):
            raise BadInput(
                "The first argument must be a design. Make one with design(procedure, population, n)."
            )
        entropy = int.from_bytes(generator(rng).bytes(16))
        self.experiment = Experiment(design, estimators, entropy, level, gamma, pairs, sides)
        # One tuple, replaced whole, so that an interrupted step leaves the run as it was.
        self._state: tuple[int, Tally | None] = (0, None)
        self._open: DrawnBatch | None = None

    @property
    def reps(self) -> int:
        return self._state[0]

    def advance(self, reps: int, executor: Executor | None = None) -> None:
        size, (before, whole) = self.experiment.batch_size, self._state
        total = before + whole_number(reps, "reps", least=1)
        numbers = range(before // size, total // size)
        if executor is None:
            tallies: Iterable[Tally] = (self._tally(number, size) for number in numbers)
        else:
            tallies = tallies_from(self.experiment, numbers, executor)
        for _, tally in zip(tracked(numbers, "Simulating"), tallies, strict=True):
            whole = tally if whole is None else whole.plus(tally)
        self._state = (total, whole)

    def _tally(self, number: int, count: int) -> Tally:
        return self.experiment.tally(self._drawn(number), count)

    def _drawn(self, number: int) -> DrawnBatch:
        if self._open is None or self._open.number != number:
            self._open = self.experiment.draw(number) if number else self.experiment.first
        return self._open

    def latest(self, key: str) -> tuple[Ints, Floats]:
        """The latest sample's units, as positions in the population, and what each adds to its estimate."""
        number, row = divmod(self.reps - 1, self.experiment.batch_size)
        pair = self.experiment.pairings[key]
        one = self._drawn(number).batch.rows(slice(row, row + 1))
        return pair.selection.itemised(pair.apply(one).terms)

    def result(self) -> Simulation:
        reps, tally = self._state
        number, rest = divmod(reps, self.experiment.batch_size)
        if rest:
            part = self._tally(number, rest)
            tally = part if tally is None else tally.plus(part)
        if tally is None:
            raise BadInput("No samples have been drawn yet.")
        return Simulation(self.experiment, tally)


def simulate(
    design: Design,
    reps: int = 10_000,
    rng: Seed = None,
    estimators: Iterable[str] | None = None,
    *,
    level: float = 0.95,
    gamma: float = 0.75,
    executor: Executor | None = None,
) -> Simulation:
    """Draw `reps` samples, and apply every estimator to each.

    Parameters
    ----------
    estimators
        Keys such as "horvitz-thompson", or "horvitz-thompson/hajek" to choose the variance
        estimator too. By default, the procedure's own.
    level
        The confidence level of the intervals whose coverage is counted.
    executor
        Runs the batches elsewhere, such as a process pool or Dask's `client.get_executor()`. The result is the same to the last digit.
    """
    run = Run(design, rng, estimators, level=level, gamma=gamma)
    run.advance(reps, executor)
    return run.result()
