"""The probability tree of a procedure, found by running it down every branch."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import NotApplicable, TooLarge
from ..frame import Frame
from ..numerics.arrays import Floats, Ints
from ..numerics.lazy import cached_property
from ..numerics.notation import num
from .chance import Chance, Decision, Namer, Rejective

Run = Callable[[Chance], list[int]]
Distribution = dict[tuple[int, ...], float]
_Script = tuple[int, ...]
_Forks = list[list["Branch"]]

_NEGLIGIBLE = 1e-17


class Branch(NamedTuple):
    label: str
    probability: float
    decision: Decision
    until: float | None = None
    """For a point on a line: the branch covers the numbers from `decision` up to this."""

    def covers(self, decision: Decision) -> bool:
        return decision == self.decision if self.until is None else decision < self.until


@dataclass(eq=False)
class Node:
    """A state of the procedure: a fork, a finished sample, or a rejected attempt."""

    children: list[tuple[Branch, "Node"]] = field(default_factory=list)
    sample: tuple[int, ...] | None = None
    restart: "Restart | None" = None

    def follow(self, decision: Decision) -> tuple[Branch, "Node"]:
        return next(child for child in self.children if child[0].covers(decision))

    def leaves(self, reach: float = 1.0) -> Iterator[tuple["Node", float]]:
        if not self.children:
            yield self, reach
        for branch, child in self.children:
            yield from child.leaves(reach * branch.probability)


class Restart(NamedTuple):
    """Where a rejected attempt leads: back to the fork after `script`, for attempt `attempt`."""

    script: _Script
    attempt: int


class _Rejected(Exception):
    def __init__(self, restart: Restart) -> None:
        self.restart = restart


class _Explorer(Chance):
    """Follows a script of branch numbers, then takes the first branch at every fork."""

    recording = False

    def __init__(self, frame: Frame, script: _Script, attempt: int, known: _Forks) -> None:
        super().__init__()
        self.frame, self.script, self._attempt = frame, script, attempt
        self.forks: _Forks = []
        self._known = known

    def _take(self, fork: Iterable[Branch]) -> Branch:
        depth = len(self.forks)
        branches = self._known[depth] if depth < len(self._known) else list(fork)
        self.forks.append(branches)
        return branches[self.script[depth] if depth < len(self.script) else 0]

    def land(self, probabilities: Floats, name: Namer) -> tuple[int, float]:
        possible = np.flatnonzero(probabilities > 0).tolist()
        branch = self._take(Branch(name(k), float(probabilities[k]), k) for k in possible)
        return int(branch.decision), 0.5

    def point(self, breaks: Callable[[], Floats]) -> float:
        edges = np.unique(np.concatenate([[0, 1], breaks()])).tolist()
        spans = pairwise(edges)
        branch = self._take(Branch(f"{num(a, 3)}–{num(b, 3)}", b - a, a, b) for a, b in spans)
        return branch.decision + branch.probability / 2

    def shuffle(self, units: Ints) -> Ints:
        left, order = list(range(len(units))), []
        while left:
            branch = self._take(Branch(self.frame.label(units[k]), 1 / len(left), k) for k in left)
            order.append(int(branch.decision))
            left.remove(order[-1])
        return units[order]

    def numbers_for(self, units: range, thresholds: Floats | None = None) -> Floats:
        if thresholds is None:
            raise NotApplicable(
                "This procedure ranks random keys, which can take any value, so it has no finite "
                "probability tree."
            )
        numbers = []
        for unit, p in zip(units, thresholds.tolist(), strict=True):
            label = self.frame.label(unit)
            branch = self._take([Branch(f"{label} in", p, 0), Branch(f"{label} out", 1 - p, 1)])
            numbers.append(p / 2 if branch.decision == 0 else (1 + p) / 2)
        return np.array(numbers)

    def until_accepted(self, rejective: Rejective) -> list[int]:
        start = (self.script + (0,) * len(self.forks))[: len(self.forks)]
        verdict = rejective.attempt(self._attempt)
        if verdict.fault:
            raise _Rejected(Restart(start, 0 if rejective.alike else self._attempt + 1))
        return verdict.units


class Tree:
    """Every way that a procedure can run on a frame. Samples are in the frame's numbering."""

    def __init__(self, frame: Frame, run: Run, most_leaves: int) -> None:
        self.frame, self._run, self._most_leaves = frame, run, most_leaves
        self._leaves = 0
        self._restarts: dict[Restart, Node] = {}
        self.root = self._after(Restart((), 0))

    @cached_property
    def distribution(self) -> Distribution:
        return self.outlook(self.root)

    def _after(self, restart: Restart) -> Node:
        if restart not in self._restarts:
            self._leaves = 0
            self._restarts[restart] = self._grow(*restart, [])
        return self._restarts[restart]

    def _grow(self, script: _Script, attempt: int, known: _Forks) -> Node:
        """Run to the first leaf below `script`, then grow the branches that the run passed by."""
        self._leaves += 1
        explorer = _Explorer(self.frame, script, attempt, known)
        try:
            node = Node(sample=tuple(sorted(self._run(explorer))))
        except _Rejected as rejected:
            node = Node(restart=rejected.restart)
        forks = explorer.forks[len(script) :]
        if self._leaves + sum(len(fork) - 1 for fork in forks) > self._most_leaves:
            raise TooLarge(
                f"The probability tree has more than {self._most_leaves:,} paths. Use fewer units "
                "or a smaller n; Procedure 1 (ordered systematic) has at most N paths."
            )
        for depth, fork in reversed(list(enumerate(forks))):
            here, passed = script + (0,) * depth, explorer.forks[: len(script) + depth + 1]
            others = [self._grow((*here, k), attempt, passed) for k in range(1, len(fork))]
            node = Node(children=list(zip(fork, [node, *others], strict=True)))
        return node

    def outlook(self, node: Node) -> Distribution:
        """The distribution of the final sample, given that the procedure has reached `node`."""
        found: Distribution = defaultdict(float)
        pending = self._collect(node, found)
        while pending:
            restart, reach = pending.popitem()
            retried: Distribution = defaultdict(float)
            again = self._collect(self._after(restart), retried)
            # An attempt that leads back to itself ends, sooner or later, in one of its samples.
            scale = reach / (sum(retried.values()) if again.pop(restart, 0) else 1)
            for sample, probability in retried.items():
                found[sample] += scale * probability
            pending |= {at: scale * p for at, p in again.items() if scale * p > _NEGLIGIBLE}
        return dict(found)

    @staticmethod
    def _collect(node: Node, found: Distribution) -> dict[Restart, float]:
        restarts: dict[Restart, float] = defaultdict(float)
        for leaf, probability in node.leaves():
            if leaf.sample is not None:
                found[leaf.sample] += probability
            elif leaf.restart is not None:
                restarts[leaf.restart] += probability
        return restarts

    def path(self, trail: Sequence[Decision]) -> list[Node]:
        """The nodes that a run passed, from the start of its latest attempt."""
        nodes = [self.root]
        for decision in trail:
            if nodes[-1].restart is not None:
                nodes = [self._after(nodes[-1].restart)]
            nodes.append(nodes[-1].follow(decision)[1])
        return nodes

    def chances(self, node: Node) -> Floats:
        """Each unit's probability of ending in the sample, from `node` on."""
        chances = np.zeros(self.frame.N)
        for sample, probability in self.outlook(node).items():
            chances[list(set(sample))] += probability
        return np.minimum(chances, 1)
