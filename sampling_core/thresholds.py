"""Every figure at which a warning, or the advice, changes its mind. Sizes that are refused are in `limits`."""

# Warnings
LEAST_COVERAGE = 0.85
"""A 95% interval that covers less often misses three times as often as it promises."""
OFTEN_NEGATIVE = 0.05
"""With more negative variance estimates, the samples with no interval outnumber the promised misses."""
NOTICEABLE_BIAS = 0.25
"""In standard errors. Twice this takes a 95% interval down to 92%."""
MOST_OF_THE_VARIANCE = 0.75
"""Past this share, a sample without those units shows half the true standard error, or less."""
MUCH_OF_THE_VARIANCE = 0.4
"""Enough to name those units as the cause, where coverage is short and nothing else explains it."""
NEARLY_ALL = 0.95
"""A share that would otherwise be rounded to "about 100%"."""
TIMES_THEIR_SHARE = 3
"""Among a handful of units one or two always make most of the variance, so they must far exceed their number."""
TINY_CHANCE = 0.2
"""Of the median chance. Such a unit stands out by its weight, which a floor on the size mends."""
FEW_CLUSTERS = 6
"""A variance estimate from fewer is too often far too small."""

# Which figure to believe
TRUSTED_ERROR = 0.08
"""A simulated variance with a larger true relative standard error could not rank close rivals."""
ALWAYS_PRECISE_UNITS = 3_000
"""Up to here the best figure takes a moment for every strategy."""
FAR_BEHIND = 2
"""On larger frames, a rough figure this many times the leader's is not worth refining."""

# Choosing a strategy, by ratios of mean squared errors
TIE = 1.02
"""That is 1% in the standard error, so simplicity and sound intervals decide."""
WORTH_A_WARNING = 0.75
"""A strategy that carries a warning must take a quarter off the variance of the best one without."""
LUCK = 1.05
"""A figure that perturbed y raises by less is within the error of the formula that tells."""
SAME_RANK = 1.01
"""In a comparison, where nothing else decides, only half that shares a rank."""
PRICE_OF_A_COMPLICATION = 1.05
"""What strata, a further column, or a fitted line must gain to be worth their trouble in the field."""
PRICE_OF_A_STRATUM = 1.01
"""Each costs a degree of freedom."""
PRICE_OF_UNEQUAL_RATES = 1.03
"""Proportional allocation is never much worse than no strata for another y, and Neyman's can be."""
GAIN_FROM_ORDER = 0.97
"""A smaller gain from the list's order is within the error of Hájek's formula, which stands for a shuffled list."""
AS_GOOD = 1.1
"""Near enough to the best: for a learner's design, and for a lower floor on the size."""

# Remedies
WORTH_A_REMEDY = 0.5
"""Units that make less of the variance could not halve it."""
REMEDY_LEAVES = 0.75
"""A change to the frame must take off a quarter of the error to be worth proposing."""
REMEDY_CATCHES_UP = 2
"""A rival that stays further behind a stratified winner would only distract."""

# Which strategies to try
FEWEST_TO_FIT = 20
"""Below this n, a fitted line is too erratic to advise."""
DRAWS_A_SIZE_STRATUM = 4
"""Twice the least that gives a variance, which leaves the allocation some room."""
DRAWS_A_COLUMN_STRATUM = 3
"""A column's strata cannot be cut afresh to suit n, so they are allowed less room."""
MOST_STRATA_IN_A_COLUMN = 30
"""A column with more values is more likely a measure or a cluster."""
MOST_COLUMNS = 3
"""Each adds four strategies to set up and to read about."""

# Perturbed y
FEWEST_TO_PERTURB = 20
"""Fewer units cannot tell a trend from its scatter."""
BY_CHANCE = 1e-3
"""Many patterns are tried, so one is believed only if chance would show it this rarely."""
PRICE_OF_A_TERM = 11
"""The χ² on one degree of freedom that has that chance."""

# Sample size
RELAPSE = 1.05
"""A CV this far above the goal at a slightly larger n shows that the goal was reached by luck."""
NEAR_THE_GOAL = 0.95
"""The answers needed over the response rate is the rule that everybody knows, so it stands unless it beats the goal by more."""
WELL_PAST_THE_GOAL = 0.85
"""A plan with so much less error than was asked for needs explaining."""

# Cluster surveys and later waves
FEWEST_CLUSTERS_TO_PLAN = 20
"""With fewer, the survey's own margin of error is itself off by a sixth or more, one time in three."""
NOTICEABLY_WIDER = 1.02
"""Less than this is lost in the rounding of a margin of error."""
ANOTHER_LIST = 0.2
"""If more rows than this name another village than their cluster's, it is no slip of the pen."""
FAR_FROM_THE_LIST = 3
"""Villages seldom grow or shrink this many times, but a misplaced digit does that."""
LEAST_MATCHED = 0.5
"""Of the smaller frame. No register loses half its units in a year, while a wrong column loses nearly all."""
SIZES_AGREE = 0.5
"""The rank correlation of a unit's sizes a year apart is usually above 0.9. Between strangers it is 0."""
MANY_CHANGES = 0.25
"""More births or deaths than this share may be real, but more often mean that labels were rewritten."""

# Answers from the field
COVERS_THE_SAMPLE = 0.75
"""A file of mostly other units is a register, and no other sample's answers, if it has this share of ours."""
FEWEST_STRANGERS = 5
"""Fewer units of the frame than this, in the answers but not in the sample, may be slips of the pen."""
LEAST_ROBUST_COVERAGE = 0.91
"""On a stand-in for y. Real answers have longer tails, and missing ones cost a little more."""
LEAST_SKETCHED_COVERAGE = 0.89
"""The same for the t interval, where only a formula can be afforded."""
BIAS_IN_THE_FIELD = 0.12
"""In standard errors. It is judged from one sample, so this is set well under the 0.2 that would matter."""
VERY_SKEWED = 0.35
"""The skewness of the estimate itself. One unit with half the variance gives about this much."""
PLENTY_OF_ANSWERS = 500
"""A domain with this many is judged by its own answers, without a trial on the whole frame."""
FEWEST_FOR_A_PROXY = 5
"""Fewer answers may follow some column by chance."""
PROXY_SCATTER = 0.5
"""A column stands in for y if the answers scatter about it at most this much, against their scatter about the size."""
WEIGHTS_DISAGREE = 2
"""Unequal weights add up to the population only roughly, but hardly ever to half or twice as much."""
FEWEST_SKIPPED = 3
"""Two blanks side by side are no pattern."""
MOST_VALUES_OF_A_FILTER = 12
"""A column with more is a measure or a name, which does not decide who is asked."""
