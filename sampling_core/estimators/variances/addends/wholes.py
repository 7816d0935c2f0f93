"""The formulas whose terms each take in the whole sample."""

from ....laws.base import Batch
from ....numerics.notation import frac, tex
from ...totals import das_raj_murthy
from .. import formulas
from ..formulas import Given
from .base import Addends, Draws, named_terms, operand, raised, said
from .deviations import raj_guesses

_TWO_SQUARES = "The variance is the square of the estimate, less an unbiased estimate of the square of the true total."


def _own_square(given: Given) -> tuple[float, str, str]:
    total = float(given.terms.totals[0])
    words = f"The draws give the estimate {said(total)}, and that is squared"
    return total**2, words, raised(total)


def das(given: Given) -> Addends:
    n = given.selection.n
    t = das_raj_murthy.raj_estimates(given.selection, Batch(given.terms.units))[0][0]
    products = float(t.sum() ** 2 - t @ t)
    words = "The product of two different draws' t is right for the squared total, on average, so the mean of all such products is taken away"
    other = -products / (n * (n - 1)), words, "-" + frac(products, rf"{n} \times {n - 1}")
    return named_terms(_TWO_SQUARES, raj_guesses(given, t), [_own_square(given), other])


def unbiased_ratio(given: Given) -> Addends:
    selection, draws = given.selection, Draws(given)
    y, q = selection.y[draws.units], float(selection.q[draws.units].sum())
    squares, products = float(y @ y), float(y.sum() ** 2 - y @ y)
    N, n = selection.N, selection.n
    return named_terms(
        _TWO_SQUARES,
        draws.t._replace(values=y, symbol="y", meaning="This formula works on the y themselves."),
        [
            _own_square(given),
            (
                -squares / q,
                "The squares of the sample's y, over its total q, stand for those of all units",
                "-" + frac(squares, q),
            ),
            (
                -(N - 1) / (n - 1) * products / q,
                "The products of two different y in the sample stand for those of all pairs",
                rf"-{frac(N - 1, n - 1)} \times {frac(products, q)}",
            ),
        ],
    )


def bueno(given: Given) -> Addends:
    selection, (N, total) = given.selection, formulas.bueno_estimates(given)
    A, B, C, D, E = (float(one[0]) for one in formulas.bueno_letters(N, selection.n, total))
    factor = (selection.N - 1) / (float(N[0]) - 2) / B**4
    outer = frac(selection.N - 1, rf"({tex(N[0])} - 2) \times {raised(B, 4)}")
    a, b, c, d, e = map(operand, (A, B, C, D, E))
    return named_terms(
        "Bueno's formula approximates the variance of a ratio A/B by three terms. N̂ and the letters A to E are long sums of the sample's t and q, so the steps give them ready-made.",
        Draws(given).t,
        [
            (
                factor * C * B**2,
                "The first term is for how the top of the ratio varies, which C measures",
                rf"{outer} \times {c} \times {raised(B)}",
            ),
            (
                -2 * factor * E * A * B,
                "The second is for how the top and the bottom vary together, which E measures",
                rf"-{outer} \times 2 \times {e} \times {a} \times {b}",
            ),
            (
                factor * D * A**2,
                "The third is for how the bottom varies, which D measures",
                rf"{outer} \times {d} \times {raised(A)}",
            ),
        ],
    )
