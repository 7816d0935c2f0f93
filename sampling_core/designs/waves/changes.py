"""Matching two years' frames by label: who survives, who is born, and who dies."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ... import thresholds
from ...errors import BadInput
from ...inference.matching import loosely
from ...numerics.arrays import Ints
from ...numerics.notation import counted, listing, percent
from ...populations.columns import cell_text
from ...populations.nesting import group_columns
from ...populations.population import Population

_COLUMNS_SEARCHED = 10
_WHICH = {False: "last year's frame", True: "the new frame"}


class FrameChanges(NamedTuple):
    old: Population
    new: Population
    was: Ints
    """Each new unit's position in the old frame, or −1 for a birth."""
    respelled: Ints
    """The new units that match only if case, spacing and leading zeros are ignored."""
    column: str
    """The one that they were matched by, if the two frames' labels came from different ones."""

    @property
    def survivors(self) -> Ints:
        """As positions in the new frame."""
        return np.flatnonzero(self.was >= 0)

    @property
    def births(self) -> Ints:
        return np.flatnonzero(self.was < 0)

    @property
    def becomes(self) -> Ints:
        """Each old unit's position in the new frame, or −1 for a death."""
        found, survivors = np.full(len(self.old), -1), self.survivors
        found[self.was[survivors]] = survivors
        return found

    @property
    def deaths(self) -> Ints:
        """As positions in the old frame."""
        return np.flatnonzero(self.becomes < 0)

    def _sizes_agree(self) -> bool:
        """By their rank correlation, on some of the survivors. Where too few or too alike, they pass."""
        own = self.survivors[:: max(len(self.was) // 5_000, 1)]
        ranks = [
            np.unique(size, return_inverse=True)[1]
            for size in (self.old.size[self.was[own]], self.new.size[own])
        ]
        if len(own) < thresholds.FEWEST_TO_PERTURB or not all(map(np.any, ranks)):
            return True
        return bool(np.corrcoef(ranks[0], ranks[1])[0, 1] > thresholds.SIZES_AGREE)

    def _renamed(self) -> Iterator[str]:
        """A unit whose name has changed looks like a death and a birth, unless another column knows it again."""
        old, new = self.old, self.new
        shared = [name for name in group_columns(new) if name in old.table][:_COLUMNS_SEARCHED]
        if not (old.has_own_table and shared):
            return
        dead, born = old.rows(self.deaths), new.rows(self.births)
        for name in shared:
            before, now = set(dead[name]), set(born[name])
            if (
                len(before) == len(dead[name])
                and before & now
                and (more := _matches_by(old, new, name) - len(self.survivors)) > 0
            ):
                yield (
                    f"By the column '{name}', {counted(more, 'more unit')} would be found in both years. Their labels may have changed, and "
                    f"they now count as deaths and births. If '{name}' is a lasting ID, choose it as this year's label."
                )
                return

    def notes(self) -> Iterator[str]:
        yield from self._renamed()
        if not self._sizes_agree():
            yield (
                "This year's sizes have little to do with last year's, so the labels may not mean the same units in both years. "
                "Check that the label is a lasting ID and no row number, and that the right column is the size."
            )
        if self.column:
            yield f"The two years' labels came from different columns. The units were matched by '{self.column}', which both frames have."
        if len(own := self.respelled):
            old, new = self.old.label(self.was[own[0]]), self.new.label(own[0])
            yield (
                f"{counted(len(own), 'label')} differ{'s' if len(own) == 1 else ''} from last year's only in capitals, spaces or leading zeros, such as "
                f"'{old[:30]}' and '{new[:30]}'. Those were taken for the same units."
            )
        if self.new.has_own_table and (name := self.new.roles.get("prn")):
            yield f"The new frame's column '{name}' was not used. The permanent numbers come from last year's survey, and new units get fresh ones."
        born, dead = len(self.births) / len(self.new), len(self.deaths) / len(self.old)
        if max(born, dead) > thresholds.MANY_CHANGES:
            yield (
                f"{percent(dead)} of last year's units are gone, and {percent(born)} of this year's are new. That is a lot: check that "
                "both lists cover the same population, and that the labels have not been rewritten."
            )


def _require_distinct(frame: Population, numbers: Ints, *, is_new: bool) -> None:
    labels = frame.labels
    if "" in labels:
        raise BadInput(
            f"In {_WHICH[is_new]}, unit {labels.index('') + 1:,} has no label. Every unit needs one, by which to know it again."
        )
    if np.bincount(numbers).max() > 1:
        twice = [f"'{label[:30]}'" for label, count in Counter(labels).items() if count > 1]
        way_out = "Keep one row for each unit. Or, if both years have a column that tells them apart, such as an ID number, choose it as this year's label."
        raise BadInput(
            f"In {_WHICH[is_new]}, the label{'s' if len(twice) > 1 else ''} {listing(twice, 4)} repeat{'' if len(twice) > 1 else 's'}, "
            f"so the units of the two years cannot be matched. {way_out}"
        )


def _alone(frame: Population, units: Ints) -> dict[str, int]:
    """By their loose labels, those that share it with none of the others."""
    keys = list(map(loosely, frame.labels_of(units.tolist())))
    counts = Counter(keys)
    return {key: unit for key, unit in zip(keys, units.tolist(), strict=True) if counts[key] == 1}


def _counts_the_rows(frame: Population, name: str) -> bool:
    cells = frame.rows(np.array([0, len(frame) - 1]))[name]
    return [cell_text(cell) for cell in cells] in (
        ["0", str(len(frame) - 1)],
        ["1", str(len(frame))],
    )


def _matches_by(old: Population, new: Population, name: str) -> int:
    """How many units a column would match: 0 if it cannot serve as a label, and 1 if it only counts the rows."""
    if name not in old.table or name not in new.table:
        return 0
    before, now = set(old.table[name]), set(new.table[name])
    if len(before) < len(old) or len(now) < len(new):
        return 0
    return 1 if _counts_the_rows(old, name) and _counts_the_rows(new, name) else len(before & now)


def _on_one_column(old: Population, new: Population) -> tuple[Population, Population, str]:
    """Labels from different columns may match by accident. Of the two, the one that matches more units serves for both."""
    if old.has_own_table and new.has_own_table:
        names = old.roles.get("label"), new.roles.get("label")
        # Labels that were given apart from the table are the caller's own choice.
        if names[0] != names[1] and (names[1] or not new.has_own_labels):
            matches = {name: _matches_by(old, new, name) for name in names if name}
            if matches[name := max(matches, key=matches.__getitem__)]:
                return old.using(label=name), new.using(label=name), name
    return old, new, ""


def _require_labels(old: Population, new: Population) -> None:
    """A row's place is none, since it changes as others come and go."""
    lacking = None
    if not new.has_own_labels and (new.has_own_table or len(old) != len(new)):
        lacking = _WHICH[True]
    elif old.has_own_table and new.has_own_table and "label" in new.roles.keys() - old.roles:
        lacking = _WHICH[False] if old.label(len(old) - 1) == str(len(old)) else None
    if lacking:
        raise BadInput(
            f"The units of {lacking} have no labels, so the two years cannot be matched. "
            "Both need the same column that names each unit for good, such as an ID number, as their label."
        )


def changes_between(old: Population, new: Population) -> FrameChanges:
    old, new, column = _on_one_column(old, new)
    _require_labels(old, new)
    # Each label is numbered by the first place where it stands.
    first, labels = dict[str, int](), old.labels + new.labels
    numbers = np.fromiter(map(first.setdefault, labels, range(len(labels))), np.intp, len(labels))
    _require_distinct(old, numbers[: len(old)], is_new=False)
    _require_distinct(new, numbers[len(old) :], is_new=True)
    was = np.where(numbers < len(old), numbers, -1)[len(old) :]
    changes = FrameChanges(old, new, was, np.empty(0, dtype=np.intp), column)
    dead, born = _alone(old, changes.deaths), _alone(new, changes.births)
    respelled = np.array([unit for key, unit in born.items() if key in dead], dtype=np.intp)
    was[respelled] = [dead[key] for key in born if key in dead]
    if (matched := len(changes.survivors)) < thresholds.LEAST_MATCHED * min(len(old), len(new)):
        shown = (
            listing([f"'{label[:30]}'" for label in frame.labels_of(units[:3].tolist())])
            for frame, units in ((old, changes.deaths), (new, changes.births))
        )
        raise BadInput(
            f"The labels hardly match: {f'only {matched:,}' if matched else 'none'} of last year's {len(old):,} units can be found in the new frame. Last year's has "
            f"labels such as {next(shown)}, and the new one {next(shown)}. Check that it is the right frame, and that its label is the same column."
        )
    return changes._replace(respelled=respelled)
