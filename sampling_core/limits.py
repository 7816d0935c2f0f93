"""The stated limits. Each is checked from the sizes of the problem, before memory is taken."""

import math

from .errors import TooLarge

JOINT_UNITS = 3_000
"""Units in an N × N matrix of joint probabilities, not counting take-all and zero-size units."""

MATRIX_UNITS = 4_000
"""The same, counting every unit."""

LISTED_SAMPLES = 200_000
"""Samples in a sample space."""

TABLE_CELLS = 12_000_000
"""Numbers in any one table that an exact calculation works through."""

DRAWN_CELLS = 500_000_000
"""Units returned by one call of `draw_many`, summed over the samples."""

HITS = 100_000
"""The sample size, where it is larger than the population."""

STEPPED_CELLS = 200_000_000
"""N × n of a draw with steps, unless the procedure passes over the list once."""
STEPPED_DRAWS = 100_000
STEPPED_UNITS = 2_000_000

GROUPS = 20_000
"""Strata or clusters, each of which is a design of its own."""

RESULT_GROUPS = 500
"""Values of the column that results are broken down by."""

VARIABLES = 20
"""Columns to balance on, or to spread over."""

FILE_BYTES = 50 * 2**20

SURVEY_BYTES = 100 * 2**20
SURVEY_UNPACKED_BYTES = 300 * 2**20
SURVEY_JSON_BYTES = 30 * 2**20
SURVEY_CELLS = 30_000_000

LARGEST_Y = 1e150
"""For y, and for y over its chance of being drawn. A variance has to square them."""

SCALES = "Procedure 11 (Rao-Sampford) works on large populations"


def require(amount: int, limit: int, what: str, way_out: str = SCALES) -> None:
    """Refuse if `amount` is past `limit`. `what` is a sentence with {} for the amount."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**12 else f"about 10^{math.log10(amount):.0f}"
        raise TooLarge(f"{what.format(shown)}, and the limit is {limit:,}. {way_out}.")


def require_listable(count: int, width: int, limit: int = LISTED_SAMPLES) -> None:
    """Refuse to list `count` samples of `width` units."""
    way_out = f"Use fewer units or a smaller n; {SCALES} without listing samples"
    require(count, limit, "This needs a list of {} possible samples", way_out)
    require(count * width, TABLE_CELLS, "The list of samples would hold {} units in all", way_out)


def require_subsets(N: int, n: int, limit: int = LISTED_SAMPLES) -> None:
    require_listable(ways(N, n), n, limit)


def ways(N: int, n: int) -> int:
    """C(N, n): exact where it could be within a limit, and to the nearest power of ten beyond."""
    if n < 0 or n > N:
        return 0
    digits = (math.lgamma(N + 1) - math.lgamma(n + 1) - math.lgamma(N - n + 1)) / math.log(10)
    return math.comb(N, n) if digits < 100 else int(10 ** round(digits))
