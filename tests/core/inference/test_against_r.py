"""Figures from R's survey 4.1.1 and sampling 2.9, on samples of MU284 with RMT85 for y."""

import pytest

import sampling_core as sc

TOWNS = sc.example("mu284")
SEATS = TOWNS.using("S82")
# fmt: off
IN_REGIONS = [12, 23, 3, 22, 39, 45, 207, 44, 194, 26, 203, 68, 61, 76, 59, 100, 87, 98, 91, 93, 163, 136, 148, 175, 174, 159, 150, 134, 183, 238, 220, 181, 225, 230, 249, 253, 256, 270, 268, 257]
BY_SEATS = [8, 19, 7, 12, 31, 44, 34, 36, 201, 37, 46, 75, 68, 59, 56, 82, 102, 86, 107, 113, 106, 172, 122, 150, 145, 123, 156, 168, 154, 230, 184, 233, 227, 232, 186, 252, 243, 280, 269, 264]
EQUAL_CLUSTERS = [145, 144, 142, 268, 266, 267, 31, 33, 32, 261, 264, 260, 90, 92, 91, 125, 123, 122, 225, 229, 227, 111, 114, 115, 163, 164, 160, 7, 6, 5]
SIZED_CLUSTERS = [224, 223, 222, 78, 76, 75, 120, 118, 116, 34, 36, 33, 110, 106, 108, 53, 51, 54, 68, 66, 63, 214, 211, 212, 73, 70, 74, 130, 131, 127]
# fmt: on


def check(estimate, total, variance, freedom):
    assert (estimate.total, estimate.variance) == pytest.approx((total, variance), rel=1e-9)
    assert estimate.degrees_of_freedom == freedom


@pytest.mark.parametrize(
    ("estimator", "options", "total", "variance"),
    [
        ("horvitz-thompson", {}, 91225.1119047619, 1900992177.99109),
        ("weighted-ratio", {}, 83979.5301635793, 170886987.758255),
        ("regression", {}, 80743.8559760509, 25570618.9835534),
        ("regression", {"auxiliaries": ["P75", "ME84"]}, 70104.6195858762, 611984.872418342),
        ("regression", {"auxiliaries": ["P75", "ME84", "P75"]}, 70104.6195858762, 611984.872418342),
    ],
)
def test_stratified_srs(estimator, options, total, variance):
    """svytotal on svydesign(~1, strata, fpc), after calibrate for the fitted estimators."""
    design = sc.design("srs", TOWNS, 40, strata="REG")
    check(design.estimate(IN_REGIONS, estimator, **options), total, variance, 32)


def test_stratified_sampford():
    """HTestimator and varHT, with inclusionprobabilities and UPsampfordpi2 in each region."""
    design = sc.design("rao-sampford", SEATS, 40, strata="REG")
    check(design.estimate(BY_SEATS), 79604.7525442975, 362089211.947536, 32)


@pytest.mark.parametrize(
    ("estimator", "total", "variance"),
    [
        ("horvitz-thompson", 59020, 115064056.17284),
        ("weighted-ratio", 65940.1420118343, 8932590.76644378),
        ("regression", 66316.3963932781, 9678393.56995079),
    ],
)
def test_both_stages(estimator, total, variance):
    """svydesign(~CL + LABEL), with a finite population correction at each stage."""
    design = sc.two_stage(TOWNS, "CL", "srs", 10, "srs", 3)
    check(design.estimate(EQUAL_CLUSTERS, estimator), total, variance, 9)


@pytest.mark.parametrize(
    ("estimator", "total", "variance"),
    [
        ("horvitz-thompson", 54494.7544685197, 73268890.0017627),
        ("weighted-ratio", 54111.774365552, 61382131.1476608),
        ("regression", 51972.4051030269, 31496538.0980846),
    ],
)
def test_ultimate_clusters(estimator, total, variance):
    """svydesign(~CL, probs), with no correction."""
    design = sc.two_stage(SEATS, "CL", "rao-sampford", 10, "srs", 3)
    check(
        design.estimate(SIZED_CLUSTERS, estimator, variance="ultimate-cluster"), total, variance, 9
    )
