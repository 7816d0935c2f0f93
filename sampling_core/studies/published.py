"""The published tables, as they stand in our scans, beside the same figures recomputed."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ..designs.constructors import design
from ..estimators.variances.approximations import relative_expected_variance
from ..numerics.arrays import Floats
from ..populations.examples import example
from ..stepping.steps import Draw, Tableau

_ = np.nan
BUENO_NUMBERS = (3.799 / 4, 0.378 / 3, 0.484 / 2, 0.044)


class PublishedTable(NamedTuple):
    caption: str
    rows: list[str]
    columns: list[str]
    printed: Floats
    computed: Floats
    decimals: int
    reasons: Mapping[tuple[int, int], str] = MappingProxyType({})
    """For the cells that differ by more than one in the last digit."""
    remark: str = ""

    @property
    def differing(self) -> set[tuple[int, int]]:
        gaps = np.abs(self.printed - self.computed.round(self.decimals)) * 10**self.decimals
        return {(int(row), int(column)) for row, column in np.argwhere(gaps > 1.001)}


def _joint(number: int, population: str, **options: Any) -> Floats:
    return design(number, example(population), 2, **options).joint_inclusion("exact").values


def _two_triangles(of: Callable[[Floats], Floats]) -> Floats:
    """Equivalence class A above the diagonal, and Procedure 10 below it."""
    table = np.triu(of(_joint(8, "book-9")), 1) + np.tril(of(_joint(10, "book-9")), -1)
    np.fill_diagonal(table, np.nan)
    return table


_NINE = ["0.04", "0.08", "0.08", "0.18", "0.18", "0.24", "0.30", "0.40", "0.50"]
_TRIANGLES = (
    "Above the diagonal is equivalence class A: Brewer's procedure and the others that have the same πkl. "
    "Below it is Procedure 10. Units are named by their πk."
)


def table_3_1() -> PublishedTable:
    printed = [
        [_, 1.380, 1.380, 1.240, 1.240, 1.149, 1.051, 0.870, 0.665],
        [0.600, _, 1.330, 1.196, 1.196, 1.103, 1.014, 0.840, 0.641],
        [0.600, 0.067, _, 1.196, 1.196, 1.108, 1.014, 0.840, 0.641],
        [1, 1, 1, _, 1.077, 0.998, 0.913, 0.755, 0.573],
        [1, 1, 1, 0.800, _, 0.998, 0.913, 0.755, 0.573],
        [1, 1, 1, 0.200, 0.200, _, 0.846, 0.698, 0.528],
        [1, 1, 1, 1, 1, 1, _, 0.637, 0.477],
        [1, 1, 1, 1, 1, 1, 1, _, 0.382],
        [1, 1, 1, 1, 1, 1, 0.250, 0.111, _],
    ]
    computed = _two_triangles(
        lambda joint: np.outer(np.diagonal(joint), np.diagonal(joint)) / joint - 1
    )
    return PublishedTable(
        "πkπl/πkl − 1 for nine units",
        rows=_NINE,
        columns=_NINE,
        printed=np.array(printed),
        computed=computed,
        decimals=3,
        reasons={(1, 5): "Probably a misread 8: the unit of equal size in the next row has 1.108."},
        remark=f"{_TRIANGLES} The last row of our scan has one 1.000 too many, which is left out here.",
    )


FOUR_UNIT_ROWS: list[tuple[str, int, dict[str, Any], list[float], list[int]]] = [
    ("33, γ = 0.5", 33, {"gamma": 0.5}, [6.44, 5.96, 5.63], [422, 588, 990, 990, 2588, 4422]),
    ("33, γ = 0.75", 33, {"gamma": 0.75}, [6.58, 5.86, 5.33], [386, 559, 1055, 1055, 2559, 4386]),
    ("33, γ = 1", 33, {"gamma": 1}, [7.02, 5.98, 5.21], [344, 535, 1121, 1121, 2535, 4344]),
    ("2 Random systematic", 2, {}, [10.35, 10.65, 10.96], [667, 667, 667, 667, 2667, 4667]),
    ("3 Grundy", 3, {}, [10.91, 8.55, 6.85], [333, 333, 1333, 1333, 2333, 4333]),
    ("Class A", 8, {}, [8.17, 6.61, 5.43], [277, 535, 1188, 1188, 2535, 4277]),
    ("Class B", 14, {}, [7.50, 6.22, 5.27], [311, 530, 1158, 1158, 2530, 4311]),
    ("7 Narain", 7, {}, [7.60, 6.27, 5.29], [306, 531, 1163, 1163, 2531, 4306]),
    ("17 Durbin-Hanurav", 17, {}, [7.53, 6.24, 5.28], [323, 505, 1172, 1172, 2505, 4323]),
    ("18 Hanurav", 18, {}, [7.32, 6.33, 5.64], [444, 444, 1111, 1111, 2444, 4444]),
    ("19 Hanurav-Vijayan", 19, {}, [7.43, 6.19, 5.27], [333, 500, 1167, 1167, 2500, 4333]),
    ("50 Chromy", 50, {}, [], [480, 987, 533, 533, 2987, 4480]),
]
"""A name, a procedure and its options, its row of Table 3.2, and its πkl in Table 3.3 times 10,000."""
_GAMMAS = (0.5, 0.75, 1.0)
_GAMMA_NAMES = [f"γ = {gamma:g}" for gamma in _GAMMAS]


def _instability(joint: Floats, *, device: bool = False) -> list[float]:
    return [
        relative_expected_variance(np.diagonal(joint), joint, gamma, device=device)
        for gamma in _GAMMAS
    ]


def table_3_2() -> PublishedTable:
    rows = [row for row in FOUR_UNIT_ROWS if row[3]]
    computed = [_instability(_joint(row[1], "book-4", **row[2])) for row in rows]
    caption = "Relative expected variance of the Sen-Yates-Grundy estimator, for four units"
    return PublishedTable(
        caption,
        rows=[row[0] for row in rows],
        columns=_GAMMA_NAMES,
        printed=np.array([row[3] for row in rows]),
        computed=np.array(computed),
        decimals=2,
    )


def table_3_3() -> PublishedTable:
    rows, pairs = FOUR_UNIT_ROWS, np.triu_indices(4, 1)
    computed = [_joint(row[1], "book-4", **row[2])[pairs] for row in rows]
    columns = [f"π{k + 1}{j + 1}" for k, j in zip(*pairs, strict=True)]
    return PublishedTable(
        "πkl for four units",
        rows=[row[0] for row in rows],
        columns=columns,
        printed=np.array([row[4] for row in rows]) / 1e4,
        computed=np.array(computed),
        decimals=4,
    )


_DEVICE = (
    "Durbin's device, a coin toss in the variance estimate, adds three times as much instability as printed. Leaving the normal distribution's "
    "factor of 3 out of the added term gives 4.71, 3.46 and 3.16, so the scan alone cannot explain it."
)


def table_3_4() -> PublishedTable:
    class_a, grouped = _joint(8, "book-9"), _joint(10, "book-9")
    computed = [_instability(class_a), _instability(grouped), _instability(grouped, device=True)]
    return PublishedTable(
        "Relative expected variance of the Sen-Yates-Grundy estimator, for nine units",
        rows=["Class A", "Procedure 10", "Procedure 10 with Durbin's device"],
        columns=_GAMMA_NAMES,
        printed=np.array([[4.74, 3.01, 2.31], [4.63, 3.36, 3.04], [4.74, 3.46, 3.16]]),
        computed=np.array(computed),
        decimals=2,
        reasons={(0, 2): "One digit differs. A 4 misread as a 1 would explain it."}
        | dict.fromkeys([(2, 0), (2, 1), (2, 2)], _DEVICE),
    )


def table_3_5() -> PublishedTable:
    printed = [
        [_, 13, 13, 32, 32, 45, 59, 86, 120],
        [20, _, 27, 66, 66, 41, 119, 174, 244],
        [20, 60, _, 66, 66, 91, 119, 174, 244],
        [36, 72, 72, _, 156, 216, 282, 210, 572],
        [36, 72, 72, 180, _, 216, 282, 410, 572],
        [48, 96, 96, 360, 360, _, 390, 565, 786],
        [60, 120, 120, 270, 270, 360, _, 733, 1026],
        [80, 160, 160, 360, 360, 290, 600, _, 1447],
        [100, 200, 200, 450, 450, 600, 1200, 1800, _],
    ]
    reasons = {
        (1, 5): "Probably misread: the unit of equal size in the next row has .0091.",
        (3, 7): "Probably misread: the unit of equal size in the next row has .0410.",
        (
            6,
            8,
        ): "Table 3.1's 0.477 for this pair agrees with .1015. Whether the slip is the scan's or the book's, we cannot tell.",
        (7, 5): "Probably misread: across groups πkl is πkπl/2, and Table 3.1 agrees with .0480.",
    }
    return PublishedTable(
        "πkl for nine units",
        rows=_NINE,
        columns=_NINE,
        printed=np.array(printed) / 1e4,
        computed=_two_triangles(lambda joint: joint),
        decimals=4,
        reasons=reasons,
        remark=_TRIANGLES,
    )


_TABLEAUX = {
    34: [
        [2, 4, 6, 8],
        [0, 0, 2, 2],
        [2, 4, 4, 6],
        [0, 2, 0, 2],
        [2, 2, 4, 4],
        [0, 0, 2, 2],
        [2, 2, 2, 2],
        [2, 2, 0, 0],
        [0, 0, 2, 2],
        [0, 0, 2, 2],
        [0, 0, 0, 0],
    ],
    35: [
        [2, 4, 6, 8, 10],
        [0, 0, 6, 6, 6],
        [2, 4, 0, 2, 4],
        [2, 2, 0, 0, 2],
        [0, 2, 0, 2, 2],
        [0, 2, 0, 2, 2],
        [0, 0, 0, 0, 0],
    ],
    36: [
        [2, 4, 6, 8, 10],
        [2, 2, 2, 2, 4],
        [0, 2, 4, 6, 6],
        [0, 2, 2, 4, 4],
        [0, 0, 2, 2, 2],
        [0, 0, 2, 2, 2],
        [0, 0, 0, 0, 0],
    ],
}


def tableau(number: int) -> PublishedTable:
    steps = design(number, example("book-4"), 2).draw(rng=0).steps
    step = next(step for step in steps if isinstance(step, Tableau))
    entries = (
        np.column_stack([step.entries, step.unallocated]) if step.has_unallocated else step.entries
    )
    computed = np.repeat(entries, 2, axis=0)[:-1]
    computed[1::2] = entries[:-1] - entries[1:]
    rows = [
        f"Decrement {row // 2 + 1}" if row % 2 else f"Step {row // 2 + 1}"
        for row in range(len(computed))
    ]
    columns = ["Unit 1", "Unit 2", "Unit 3", "Unit 4", "Unallocated"][: entries.shape[1]]
    return PublishedTable(
        f"The worked tableau of Procedure {number}",
        rows=rows,
        columns=columns,
        printed=np.array(_TABLEAUX[number]) / 10,
        computed=computed,
        decimals=2,
    )


def bueno_table_1() -> PublishedTable:
    printed = [
        [-0.0500, 0.300, 0.300, 0.2667, 0.2667, 0.1773, 0.1773, 0.0893, 0.0893],
        [-0.0125, 0.325, 0.625, 0.2854, 0.5521, _, _, _, _],
        [0.0250, 0.350, 0.975, 0.3042, 0.8563, 0.2148, 0.3921, 0.1161, 0.2054],
        [0.0625, 0.375, 1.350, 0.3229, 1.1792, 0.2336, 0.6257, _, _],
        [0.1000, 0.400, 1.750, 0.3417, 1.5208, 0.2523, 0.8780, 0.1429, 0.3482],
        [0.1000, 0.400, 2.150, 0.3417, 1.8625, 0.2523, 1.1303, 0.1429, 0.4911],
        [0.1375, 0.425, 2.575, 0.3604, 2.2229, 0.2711, 1.4015, 0.1563, 0.6473],
        [0.1750, 0.450, 3.025, 0.3792, 2.6021, 0.2899, 1.6913, 0.1696, 0.8170],
        [0.2125, 0.475, 3.500, 0.3979, 3.0000, 0.3087, 2.0000, 0.1830, 1.0000],
        [0.2500, 0.500, 4.000, _, _, _, _, _, _],
    ]
    plan = design("q-sampling", example("bueno-10"), 4, q="pips")
    draws = [step for step in plan.draw(uniforms=BUENO_NUMBERS).steps if isinstance(step, Draw)]
    columns = [plan.selection.q]
    for done, draw in enumerate(draws):
        inclusion = draw.probabilities * (4 - done)
        columns += [
            np.where(inclusion > 0, values, np.nan) for values in (inclusion, np.cumsum(inclusion))
        ]
    names = ["q", *(f"{what}, draw {draw}" for draw in range(1, 5) for what in ("π", "Sum"))]
    remark = "The thesis's text has 0.2889 for unit 8 at draw 3. Its own table and cumulated sums have 0.2899."
    return PublishedTable(
        "The four draws of Example 1",
        rows=[f"Unit {k}" for k in range(1, 11)],
        columns=names,
        printed=np.array(printed),
        computed=np.column_stack(columns),
        decimals=4,
        remark=remark,
    )


TABLES: dict[str, Callable[[], PublishedTable]] = {
    "Table 3.1": table_3_1,
    "Table 3.2": table_3_2,
    "Table 3.3": table_3_3,
    "Table 3.4": table_3_4,
    "Table 3.5": table_3_5,
    "Jessen 1": lambda: tableau(34),
    "Jessen 2": lambda: tableau(35),
    "Jessen 3": lambda: tableau(36),
    "Bueno's Table 1": bueno_table_1,
}
