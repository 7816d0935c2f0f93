"""One design of each kind that a survey file or a link can hold. Stored results go by these names."""

import numpy as np

import sampling_core as sc

TOWNS = sc.example("mu284")
BY_SIZE = sc.size_strata(TOWNS, 4, certain_from=200)

DESIGNS = {
    "plain": lambda: sc.design("rao-sampford", TOWNS, 40),
    "sizes-alone": lambda: sc.design("brewer", sc.Population([1, 2, 3, 4], [3, 5, 10, 12]), 2),
    "own-q": lambda: sc.design(
        "q-sampling", sc.example("book-4"), 2, q=np.array([0.1, 0.2, 0.3, 0.4])
    ),
    "random-size": lambda: sc.design("poisson", TOWNS, 40, strata="REG", allocation="equal"),
    "sorted-strata": lambda: sc.design(
        "systematic", TOWNS, 40, strata="REG", sort_by=["CL", "S82"], certain_from=100
    ),
    "size-strata": lambda: sc.design(
        "srs", TOWNS, 40, strata=BY_SIZE, allocation="neyman", allocate_by="REV84"
    ),
    "random-groups": lambda: sc.design(
        "rao-hartley-cochran",
        TOWNS,
        9,
        strata=list("abc" * 95)[:284],
        allocation={"a": 2, "b": 3, "c": 4},
    ),
    "repeated-hits": lambda: sc.design("systematic", TOWNS, 60, minimum_replacement=True),
    "balanced": lambda: sc.design("cube", TOWNS, 40, balance=["S82", "ME84"]),
    "spread": lambda: sc.design("local-pivotal", TOWNS, 20, spread=["CS82", "SS82"]),
    "two-stages": lambda: sc.two_stage(TOWNS, "CL", "brewer", 10, "srs", 2, cluster_size="count"),
    "clusters-hit-twice": lambda: sc.two_stage(
        TOWNS,
        "CL",
        "chromy",
        70,
        25,
        2,
        minimum_replacement=True,
        cluster_size="S82",
        sort_by="P85",
    ),
    "clusters-in-strata": lambda: sc.two_stage(
        TOWNS,
        "CL",
        "rao-sampford",
        12,
        "systematic",
        3,
        strata=TOWNS.columns["CL"] // 20,
        second_options={"order": "size"},
    ),
}

LINKS = {
    "strata": ("rejective", "pop=mu284&n=40&seed=3&proc=rao-sampford&tab=steps&step=2&strata=REG&allocation=neyman&allocate_by=S82&estimator=regression"),
    "own allocation": ("draw_by_draw", "pop=mu284&n=12&seed=2&proc=brewer&tab=steps&step=1&size_strata=3&size_power=0.5&allocation=5,3,4"),
    "equal counts": ("draw_by_draw", "pop=mu284&n=12&seed=2&proc=brewer&tab=steps&step=1&size_strata=4&size_power=0"),
    "root frequency": ("poisson", "pop=mu284&n=30&seed=1&proc=poisson&tab=steps&step=1&size_strata=3&allocation=equal"),
    "sorted": ("systematic", "pop=mu284&size=P85&y=REV84&n=20&seed=4&proc=systematic&tab=steps&step=1&sort_by=S82&certain_from=200.0"),
    "hits": ("systematic", "pop=us-states&n=30&seed=1&proc=systematic&minimum_replacement=1&tab=steps&step=1"),
    "stages": ("draw_by_draw", "pop=mu284&n=6&seed=9&proc=brewer&tab=steps&step=1&clusters=CL&cluster_size=count&second=systematic&per_cluster=2"),
    "cube": ("newer", "pop=mu284&n=20&seed=1&proc=cube&balance=S82,ME84&tab=steps&step=1"),
    "filter": ("newer", 'pop=mu284&where={"REG": ["7", "8"]}&n=5&seed=1&proc=tille&tab=steps&step=1'),
}  # fmt: skip
