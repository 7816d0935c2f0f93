"""How to take apart each variance estimator of one stratum or stage. The schemes put the others together."""

from collections.abc import Callable

from ...totals.catalogue import HH, HT, RHC
from ..formulas import Given
from . import deviations, pairs, wholes
from .base import Addends

ADDENDS: dict[str, Callable[[Given], Addends]] = {
    "sen-yates-grundy": pairs.sen_yates_grundy,
    HT: pairs.horvitz_thompson,
    "hajek": deviations.hajek,
    "brewer-hanif": deviations.brewer_hanif,
    "rao": pairs.rao,
    "rao-multinomial": pairs.rao_multinomial,
    "durbin": pairs.durbin,
    "neighbours": pairs.neighbours,
    "deville-tille": deviations.deville_tille,
    "nearest-neighbour": deviations.nearest_neighbour,
    "replicates": deviations.replicates,
    HH: deviations.with_replacement,
    "poisson": deviations.poisson,
    "das": wholes.das,
    "raj": deviations.raj,
    "murthy": pairs.murthy,
    RHC: deviations.random_groups,
    "ohlsson": deviations.ohlsson,
    "bueno": wholes.bueno,
    "unbiased-ratio": wholes.unbiased_ratio,
}
