"""`save` and `load`. Nothing in a file is ever run, and nothing is unpacked to disk."""

import io
import json
import os
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from ... import limits
from ...errors import BadInput, SamplingError, TooLarge
from ...schemes.pairing import pairing
from ...schemes.samples import Sample
from ..design import Design
from . import version_1, version_2

FORMAT = "Sampling Lab survey"
VERSION = 2
_ABOUT = "survey.json"
_UNITS = "units.csv"
_FRAME = "frame.csv"
_SAMPLE = "sample.csv"
_SMALLER = "Keep only the columns that you need"
File = str | os.PathLike[str] | IO[bytes]


def save(file: File, design: Design, sample: Sample, *, estimator: str | None = None) -> None:
    """Write the frame, the design and the sample to one zip file, given as a path or an open file.

    The loaded design's `estimate` uses `estimator` by default.
    """
    from . import csv_columns  # slow to import

    if not isinstance(design, Design):
        raise BadInput("Give save a file, a design and a sample, in that order.")
    sample, population = design.checked(sample), design.population
    estimator = estimator or design.planned_estimator
    if estimator is not None:
        pairing(design.selection, estimator)
    plan, units = version_1.described(design)
    drawn = design.table(sample, estimator=estimator)
    columns: dict[str, Any] = {_UNITS: units, _SAMPLE: dict(drawn.items())}
    if population.has_own_table:
        columns[_FRAME] = population.table
    kinds: dict[str, Any] = {}
    about = {
        "format": FORMAT,
        "version": 1,  # so that earlier releases can open whatever they can understand
        "code": design.sample_code(sample, estimator=estimator),
        "design": plan,
        "estimator": estimator,
        "sample": version_1.sample_described(sample) | {"targets": design.target[sample.units]},
        "roles": population.roles if population.has_own_table else {},
        "columns": kinds,
    }
    if design.spec.interviews:
        about |= version_2.described(design, sample)
    members = {}
    try:
        for name, table in columns.items():
            members[name], kinds[name] = csv_columns.written(table)
    except UnicodeError:
        raise BadInput(
            "The frame holds text that is not valid Unicode, so it cannot be saved."
        ) from None
    members[_ABOUT] = json.dumps(about, default=lambda value: np.asarray(value).tolist()).encode()
    _require_unpacked({name: len(data) for name, data in members.items()})
    _require_cells(members)
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=3
    ) as archive:
        for name, data in sorted(members.items(), reverse=True):
            archive.writestr(name, data)
    _require_packed(stream.getvalue())
    _write(file, stream.getvalue())


def _write(file: File, data: bytes) -> None:
    if hasattr(file, "write"):
        file.write(data)
    elif isinstance(file, str | os.PathLike):
        try:
            Path(file).write_bytes(data)
        except (OSError, ValueError) as error:
            raise BadInput(
                f"The file {str(file)[:200]!r} cannot be written: {getattr(error, 'strerror', error)}."
            ) from None
    else:
        raise BadInput("Give the file as a path, or as a file that is open for writing bytes.")


def _require_packed(data: bytes) -> None:
    limits.require(
        len(data), limits.SURVEY_BYTES, "The survey file has at least {} bytes", _SMALLER
    )


def _require_unpacked(sizes: dict[str, int]) -> None:
    total, about = sum(sizes.values()), sizes.get(_ABOUT, 0)
    limits.require(
        total, limits.SURVEY_UNPACKED_BYTES, "The survey file unpacks to {} bytes", _SMALLER
    )
    limits.require(
        about,
        limits.SURVEY_JSON_BYTES,
        "The design and sample take {} bytes",
        "Use a smaller design",
    )


def _require_cells(members: dict[str, bytes]) -> None:
    cells = sum(data.count(mark) for data in members.values() for mark in (b",", b"\n", b"\r"))
    limits.require(cells, limits.SURVEY_CELLS, "The survey file has about {} cells", _SMALLER)


def load(file: File | bytes) -> tuple[Design, Sample]:
    """Read what `save` wrote. The sample has no steps.

    Raises
    ------
    BadInput
        If the file is damaged, is no survey file, or comes from a newer release.
    TooLarge
        If it is past a limit.
    """
    from ...populations.reading.table import contents

    _require_packed(data := contents(file, limits.SURVEY_BYTES))
    try:
        members = _unpacked(data)
        about = json.loads(members[_ABOUT]) if _ABOUT in members else {}
        if not isinstance(about, dict) or about.get("format") != FORMAT:
            raise _Refusal(
                "This is a zip file, but no survey file: one is made by saving a drawn sample."
            )
        if (version := about["version"]) > VERSION:
            raise _Refusal(
                f"This survey file has format version {version:g}, from a newer release, and this one reads up to "
                f"version {VERSION}. Upgrade Sampling Lab."
            )
        if version not in (1, VERSION):
            raise ValueError(version)
        return _rebuilt(about, members)
    except (_Refusal, TooLarge):
        raise
    except Exception as error:  # a damaged file can fail anywhere
        cause = f" {error}" if isinstance(error, SamplingError) else ""
        raise BadInput(
            f"The survey file is damaged, or is no survey file.{cause} Use another copy, just as it was saved."
        ) from error


class _Refusal(BadInput):
    """Of a file that is not damaged."""


def _unpacked(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        _require_unpacked({entry.filename: entry.file_size for entry in entries})
        members = {}
        for entry in entries:
            if entry.filename in (_ABOUT, _UNITS, _FRAME, _SAMPLE):
                # Other methods may unpack far more than they declare before that is noticed.
                plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                if not plain or entry.filename in members:
                    raise zipfile.BadZipFile(entry.filename)
                with archive.open(entry) as member:
                    members[entry.filename] = member.read(entry.file_size + 1)
    _require_cells(members)
    return members


def _rebuilt(about: dict[str, Any], members: dict[str, bytes]) -> tuple[Design, Sample]:
    from . import csv_columns

    found = {
        name: csv_columns.read(members[name], kinds) for name, kinds in about["columns"].items()
    }
    design = version_1.rebuilt(about["design"], found[_UNITS], found.get(_FRAME), about["roles"])
    sample = version_1.sample_rebuilt(about["sample"], design.population, design.clusters)
    if about["version"] > 1:
        design, sample = version_2.rebuilt(about, design, sample)
    design.selection.batch_of(sample)
    targets, listed = about["sample"]["targets"], found[_SAMPLE]["position"]
    if set(listed - 1) != set(sample.units) or not np.allclose(
        design.target[sample.units], targets, rtol=1e-9, atol=0
    ):
        raise BadInput("Its frame, design and sample do not agree.")
    if about["estimator"] is not None:
        pairing(design.selection, about["estimator"])
        design.planned_estimator = about["estimator"]
    return design, replace(sample, design=design)
