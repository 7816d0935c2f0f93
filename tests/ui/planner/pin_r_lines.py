"""Runs the lines for R on each kind of design, and writes what R gives to `r_lines.json`.

It needs Rscript and the package survey: `python -m tests.ui.planner.pin_r_lines`.
"""

import hashlib
import json
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import sampling_core as sc
from sampling_ui.layout.widgets import csv_bytes
from sampling_ui.planner.survey.r_lines import r_lines

PINNED = Path(__file__).with_name("r_lines.json")
_RUN = r"""
suppressMessages(library(survey))
cat(format(packageVersion("survey")), "\n", sep = "")
for (folder in commandArgs(TRUE)) {
  setwd(folder)
  options(survey.lonely.psu = "fail", warn = 2)
  found <- tryCatch(source("lines.R", local = new.env())$value, error = conditionMessage)
  cat(format(found, digits = 12), "\n")
}
"""

_TABLE = sc.example("mu284").columns
_TABLE["BAND"] = np.digitize(_TABLE.P75, [15, 30, 100])
_TABLE["AREA"] = _TABLE.groupby("CL").REG.transform("first")  # one cluster lies in two regions
_TABLE["NAME"] = _TABLE.REG.map(
    dict(enumerate(["NA", "007", "7", "=1+1", 'Å "b"', "a,b;c", "1.10", "1.1"], 1))
)
TOWNS = sc.Population("P75", "REV84", "LABEL", columns=_TABLE)
SEATS = TOWNS.using(y="S82")
ZEROS = TOWNS.using(size=np.where(_TABLE.LABEL % 5, _TABLE.P75 * 1e9, 0))
_OURS = ["y", "answer", "pi", "stratum", "hits", "chance", "size", "weight (frame)", "x", "w"]
CLASHING = sc.Population(
    "weight",
    "REV84",
    columns=dict.fromkeys(_OURS, _TABLE.SS82)
    | {"weight": _TABLE.P75, "REV84": _TABLE.REV84, "NAME": _TABLE.NAME},
)
FORMULA = sc.Population('=a"]]); quit("é', _TABLE.REV84, columns={'=a"]]); quit("é': _TABLE.P75})
# Its first unit is always hit twice, with a weight of 1, and is left to chance all the same.
WHOLE_HITS = sc.Population([20, 3, 5, 7, 4, 6, 8, 7, 90], [71, 8, 19, 20, 9, 25, 21, 30, 200])


class Kind(NamedTuple):
    design: sc.Design
    estimator: str
    blanks: int = 0
    """Every so many rows has no answer."""
    column: str = "y"
    decimal_commas: bool = False
    first_blank: int = 1

    @property
    def sample(self):
        return self.design.draw(1)

    def lines(self):
        return r_lines(
            self.design, self.estimator, sample=self.sample, decimal_commas=self.decimal_commas
        )

    def table(self):
        """The download, with the answers added."""
        table = self.design.table(self.sample, estimator=self.estimator)
        y = self.design.population.y[table.index]
        if self.blanks:
            y[self.first_blank :: self.blanks] = np.nan
        assert self.column not in table
        return table.assign(**{self.column: y})

    def estimate(self):
        answers = self.table()[self.column]
        y = dict(zip(self.design.population.labels_of(answers.index), answers, strict=True))
        return self.design.estimate(self.sample, self.estimator, y=y, missing="reweight")


def _own(design, **rest):
    return Kind(design, design.selection.default_estimator.key, **rest)


@cache
def kinds():
    def towns(procedure, n=40, **rest):
        return sc.design(procedure, TOWNS, n, **rest)

    def clusters(first, m=3, **rest):
        return sc.two_stage(TOWNS, "CL", first, 24, "srs", m, **rest)

    srs, regions = towns("srs"), towns("srs", 64, strata="REG")
    top_whole = towns("srs", 47, strata="BAND", allocation={0: 12, 1: 12, 2: 12, 3: 11})
    lone = towns("srs", 36, strata="BAND", allocation={0: 12, 1: 12, 2: 11, 3: 1})
    groups, pareto = towns("rao-hartley-cochran"), towns("pareto", 60)
    poisson, poisson_strata = towns("poisson", 60), towns("poisson", 80, strata="NAME")
    multinomial, census = towns("multinomial"), towns("srs", 284)
    least_repeats = sc.design(
        "systematic", WHOLE_HITS, 7, minimum_replacement=True, certain_from=90
    )
    clashing = sc.design("rao-hartley-cochran", CLASHING, 40, strata="NAME", allocation="equal")
    return {
        "simple random": _own(srs),
        "simple random, one unit": _own(towns("srs", 1)),
        "stratified": _own(regions),
        "stratified, one stratum whole": _own(top_whole),
        "stratified, a single draw": _own(lone),
        "Rao-Sampford": _own(towns("rao-sampford")),
        "Pareto": _own(pareto),
        "sequential Poisson, stratified": _own(towns("sequential-poisson", 64, strata="REG")),
        "Brewer": _own(towns("brewer")),
        "Brewer, regression": Kind(towns("brewer"), "regression"),
        "systematic": _own(towns("systematic")),
        "Poisson, ratio": _own(poisson),
        "Poisson, Horvitz-Thompson": Kind(poisson, "horvitz-thompson"),
        "Poisson, regression": Kind(poisson, "regression"),
        "Poisson, stratified, ratio": _own(poisson_strata),
        "Poisson, stratified, Horvitz-Thompson": Kind(poisson_strata, "horvitz-thompson"),
        "with replacement": _own(multinomial),
        "with replacement, regression": Kind(multinomial, "regression"),
        "minimum replacement": _own(towns("systematic", 60, minimum_replacement=True)),
        "minimum replacement, a weight of 1": _own(least_repeats, column="answer"),
        "Rao-Hartley-Cochran": _own(groups),
        "Rao-Hartley-Cochran, ratio": Kind(groups, "ratio"),
        "ratio": Kind(srs, "ratio"),
        "ratio, stratified": Kind(top_whole, "ratio"),
        "ratio, sizes of zero and of billions": Kind(sc.design("srs", ZEROS, 40), "ratio"),
        "q-sampling": _own(towns("q-sampling", 10)),
        "weighted ratio, stratified": Kind(top_whole, "weighted-ratio"),
        "regression": Kind(srs, "regression"),
        "regression, stratified": Kind(top_whole, "regression"),
        "regression, sizes of billions": Kind(sc.design("srs", ZEROS, 40), "regression"),
        "cube": _own(towns("cube", balance=["ME84", "CS82"])),
        "local pivotal": _own(towns("local-pivotal", spread=["ME84", "CS82"])),
        "census": _own(census),
        "two stages": _own(clusters("srs")),
        "two stages, stratified": _own(clusters("srs", strata="AREA")),
        "two stages, regression": Kind(clusters("srs"), "regression"),
        "two stages, one unit a cluster": _own(clusters("srs", 1)),
        "two stages, Rao-Sampford": _own(clusters("rao-sampford")),
        "two stages, Rao-Sampford, stratified": _own(clusters("rao-sampford", strata="AREA")),
        "two stages, with replacement": _own(clusters("multinomial")),
        "names that clash": _own(clashing, column="answer2"),
        "names that clash, decimal commas": _own(clashing, column="answer2", decimal_commas=True),
        "a name that looks like code": Kind(sc.design("srs", FORMULA, 40), "ratio"),
        "missing, simple random": _own(srs, blanks=4),
        "missing, stratified": _own(regions, blanks=4),
        "missing, ratio": Kind(srs, "ratio", blanks=4),
        "missing, with replacement": _own(multinomial, blanks=4),
        "missing, two stages": _own(clusters("srs"), blanks=4),
        "missing, a stratum whole, regression": Kind(top_whole, "regression", blanks=4),
        "missing, Pareto": _own(pareto, blanks=4),
        "missing, Pareto, y unlike the size": _own(sc.design("pareto", SEATS, 60), blanks=4),
        "missing, Poisson": _own(poisson, blanks=4),
        "missing, Rao-Hartley-Cochran": _own(groups, blanks=4),
        "missing, strata that borrow": _own(
            towns("sequential-poisson", 24, strata="REG"), blanks=2
        ),
        "missing, strata that borrow, regression": Kind(
            towns("brewer", 70, strata="REG"), "regression", blanks=2
        ),
        "missing, one take-all answer": _own(towns("pareto", 20), blanks=3),
        "missing, no take-all answer": _own(
            sc.design("srs", TOWNS, 20, certain_from=600), blanks=3, first_blank=0
        ),
        "missing, census": _own(census, blanks=4),
    }


def faulty_files():
    """The simple random sample's file, spoilt in ways that the lines must stop at."""
    table = kinds()["simple random"].table()
    return {
        "no answers": table.drop(columns="y").assign(year=1984),
        "words": table.assign(y=["refused", *table.y[1:]]),
        "a row is gone": table.iloc[1:],
        "one answer": table.assign(y=table.y.iloc[:1]),
    }


def digest(lines):
    """Of the code. The comments may be reworded without running R again."""
    code = (line.partition("  # ")[0] for line in lines.splitlines() if not line.startswith("#"))
    return hashlib.sha256("\n".join(filter(None, code)).encode()).hexdigest()[:16]


def _in_r(runs):
    """The version of survey, and what each pair of a kind and a table prints."""
    with tempfile.TemporaryDirectory() as root:
        folders = [Path(root, str(k)) for k in range(len(runs))]
        for folder, (kind, table) in zip(folders, runs, strict=True):
            folder.mkdir()
            rows = [list(table.columns), *table.astype(object).to_numpy().tolist()]
            (folder / "sample.csv").write_bytes(csv_bytes(rows, decimal_commas=kind.decimal_commas))
            (folder / "lines.R").write_text(kind.lines(), encoding="utf-8")
        (script := Path(root, "run.R")).write_text(_RUN)
        printed = subprocess.check_output(["Rscript", script, *folders], text=True)
    return [line.strip() for line in printed.splitlines()]


def main():
    faulty = faulty_files()
    runs = [(kind, kind.table()) for kind in kinds().values()]
    version, *printed = _in_r([*runs, *((runs[0][0], table) for table in faulty.values())])
    results = {}
    for (name, kind), line in zip(kinds().items(), printed, strict=False):
        print(f"{name}: {line}")
        total, error = (None if word == "NA" else float(word) for word in line.split())
        results[name] = {"total": total, "SE": error, "lines": digest(kind.lines())}
    stops = dict(zip(faulty, printed[len(runs) :], strict=True))
    pinned = {"survey": version, "kinds": results, "stops": stops}
    PINNED.write_text(json.dumps(pinned, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
