"""The lines for R that reweight for missing answers, by the rule of `inference/nonresponse.py`."""

from .r_script import Script

_JOINING = [
    "# A stratum with a blank and fewer than two answers joins its neighbour.",
    "short <- function(h) sum(ok[g == h]) < min(2, sum(g == h))",
    "for (hs in lapply(split(g, d$chance), unique)) {",
    "  for (j in seq_along(hs)[-1]) if (short(hs[j - 1])) g[g == hs[j - 1]] <- hs[j]",
    "  while ((j <- length(hs <- intersect(hs, g))) > 1 && short(hs[j])) g[g == hs[j]] <- hs[j - 1]",
    "}",
]
_TAKE_ALL = [
    "# A unit taken for certain gets a guess from the others like it, scaled by size if y follows size.",
    "cv <- function(v) sd(v[ok]) / abs(mean(v[ok]))",
    "follows <- all(size > 0) && !setequal(y[ok], 0:1) && isTRUE(cv(y / size) <= cv(y))",
    "m <- if (follows) size else rep(1, nrow(d)); sure <- d$chance == 0; lost <- sure & !ok",
    "if (any(lost) && sum(ok & sure) < 2) {  # too few to reweight, so the others help to guess",
    "  u <- w * ok * (if (any(ok & sure)) sure else 1); y[lost] <- m[lost] * sum(u * y) / sum(u * m)",
    "  added <- var((y / m)[ok]) * (sum(m[lost]^2) + sum(m[lost])^2 * sum((u * m)^2) / sum(u * m)^2)",
    "  ok[lost] <- TRUE",
    "}",
]


def _measure(script: Script) -> str:
    """The answers stand for their class's total of a."""
    selection = script.selection
    drawn = "if (all(size > 0)) size else 1" if selection.reweights_by_size else "1"
    return f"a <- ifelse(sure, m, {drawn})" if len(selection.certain) else f"a <- {drawn}"


def _fit(script: Script) -> list[str]:
    """If the estimator fits y to the size, it is the residuals that are reweighted."""
    estimator = script.estimator
    if not estimator.has_model:
        return ["fit <- a * gs(w * y) / gs(w * a * ok)"]
    model, fewest = ("size", 4) if estimator.fits_a_line else ("0 + size", 2)
    return [
        f"fit <- if (sum(ok * d$chance) <= {fewest}) 0 else",
        f"  d$chance * fitted(lm(y ~ {model}, weights = w * ok * d$chance))",
        "fit <- fit + a * gs(w * (y - fit) * ok) / gs(w * a * ok)",
    ]


def reweighting(script: Script) -> list[str]:
    selection = script.selection
    steps = [
        "ok <- !is.na(d$y); y <- ifelse(ok, d$y, 0); size <- d$size; w <- d$weight; g <- d$h",
        "if (sum(ok) < 2 || (any(d$chance == 1) && !any(ok & d$chance == 1)))",
        '  stop("There are too few answers to stand in for the missing ones.")',
        *(_TAKE_ALL if len(selection.certain) else ()),
        *(_JOINING if selection.strata else ()),
        "gs <- function(v) sums(v, g); r <- gs(ok); n <- r + gs(!ok); k <- r / pmax(r - 1, 1)",
        _measure(script),
        "rate <- gs(w * a * ok) / gs(w * a)",
        *_fit(script),
        "e <- (y - fit) * ok / rate",
        "d$y <- fit + e",
        "d$z <- fit + e * ifelse(r < n, sqrt(k * (n - 1) / n), 1)  # y again, stretched to give the right variance",
        "added <- added + sum(w * (1 - rate) * k * e^2)  # extra variance, because who answers is chance too",
    ]
    return [
        "sums <- function(v, by = d$h) ave(as.numeric(v), by, FUN = sum)",
        "",
        "# If answers are missing, reweight the others within strata, as the app does.",
        "# This fills in d$y so that its weighted total is the reweighted one.",
        "d$z <- d$y; added <- 0",
        "if (anyNA(d$y)) {",
        *(f"  {step}" for step in steps),
        "}",
        "",
    ]
