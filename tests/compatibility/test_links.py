"""Links are promised to keep working, so these addresses must never be edited."""

from pathlib import Path
from urllib.parse import parse_qsl

import pandas as pd
import pytest

from tests.compatibility import composed
from tests.ui.driving import downloaded, link, open_page, state, words

LINKS = [
    (
        "draw_by_draw",
        "pop=mu284&n=30&seed=5&proc=chromy&start=first&minimum_replacement=1&tab=steps&step=4&numbers=0:0.5",
    ),
    (
        "systematic",
        "pop=typed&sizes=1,2.5,3,4&y=3,5,10,12&prn=0.1,0.2,0.3,0.4&labels=a%0Ab%0Ac%0Ad&n=2&seed=1&proc=grundy&skip=4.5&tab=about&step=1",
    ),
    (
        "q_sampling",
        "pop=typed&sizes=1,2,3,4&y=modelled&n=2&seed=1&proc=q-sampling&q=-0.05,0.25,0.3,0.5&tab=probabilities&step=1&present=1",
    ),
    ("draw_by_draw", "pop=book-9&n=5&seed=1&proc=yates-grundy&take_all=1&tab=monte-carlo&step=1"),
    (
        "population",
        "pop=generated&gen_N=50&gen_shape=pareto&gen_skew=1.0&gen_gamma=0.5&gen_intercept=0.5&gen_noise=0.1&gen_seed=3&n=5&seed=1&view=generate",
    ),
    ("lessons", "pop=book-9&n=3&seed=1&lesson=4"),
    ("practice", "pop=book-9&n=3&seed=8&proc=jessen-2"),
    (
        "plan",
        "pop=mu284&n=40&seed=1&view=size&ys=3,6&repeated=1&goal=cv&cv=4.0&response=80&strategy=pareto",
    ),
    ("plan", "pop=mu284&n=40&seed=1&view=options&ys=6&strategy=srs in strata by REG"),
    ("plan", "pop=mu284&n=40&seed=1&view=needs&balance=ME84&spread=CS82,SS82"),
    ("compare", "pop=book-9&n=3&seed=1&view=advice&by-hand=1"),
    (
        "rejective",
        "pop=mu284&n=40&seed=1&proc=rao-sampford&tab=trade-off&step=1&strata=REG&stratum=1&share=9",
    ),
    (
        "rejective",
        "pop=book-9&n=3&seed=1&proc=rao-sampford&tab=monte-carlo&step=1&estimators=ratio/hajek,horvitz-thompson/hajek&panel=intervals&focus=horvitz-thompson/hajek&samples=300",
    ),
    ("newer", "pop=mu284&n=20&seed=1&proc=pivotal&order=random&tab=probabilities&step=1&map=ratio"),
    ("lab_coordination", "pop=mu284&n=40&seed=1&view=surveys&shift=0.3"),
    ("classroom", "pop=book-9&n=3&seed=1&round=interval&frame=us-states&draws=7&by=pareto"),
    ("classroom", "pop=book-9&n=3&seed=1&round=predict&poll=3&poll_part=2"),
    ("lessons", "pop=book-9&n=3&seed=1&lesson=9&part=2"),
    ("practice", "pop=book-9&n=3&seed=8&proc=brewer&topic=hits&question=2"),
    (
        "practice",
        "pop=book-9&n=3&seed=1&view=homework&topics=ratio,pareto&variants=4&set=123456789012",
    ),
]


@pytest.mark.parametrize(("page", "query"), LINKS)
@pytest.mark.slow
def test_a_link_is_restored_whole(page, query):
    app = open_page(page, **dict(parse_qsl(query)))
    assert not app.warning or "link" not in app.warning[0].value
    assert link(app) == dict(parse_qsl(query))


@pytest.mark.parametrize("name", composed.LINKS)
@pytest.mark.slow
def test_a_link_to_a_design_gives_the_same_sample_and_its_download_the_same_columns(name):
    page, query = composed.LINKS[name]
    app = open_page(page, **dict(parse_qsl(query)))
    assert link(app) == dict(parse_qsl(query))
    then = pd.read_csv(Path(__file__).parent / "52710ee" / f"{name.replace(' ', '-')}.csv")
    now = downloaded(app, "Sample")
    pd.testing.assert_frame_equal(now.iloc[:, : then.shape[1]], then, rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "pop=nowhere",
        "pop=typed&sizes=1,-2",
        "pop=typed",
        "pop=generated&gen_N=99999999",
        "pop=generated&gen_skew=nan",
        "n=2.5",
        "n=400",
        "seed=-1",
        "proc=brewr",
        "proc=poisson",
        "tab=x",
        "step=0",
        "numbers=0:1.5",
        "numbers=abc",
        "order=upside",
        "take_all=maybe",
        "proc=deming&m=1.5",
    ],
)
def test_a_damaged_link_opens_the_defaults_with_a_notice(query):
    app = open_page("systematic", **dict(parse_qsl(query)))
    assert "could not be read" in words(app)
    assert (state(app).source.kind, state(app).n, state(app).seed, state(app).step) == (
        "book-9",
        3,
        1,
        0,
    )


def test_a_population_too_large_for_a_link_says_so():
    app = open_page("systematic", pop="typed", sizes=",".join(["12345"] * 400))
    assert "It cannot be shared by a link" in words(app)
    assert "a link cannot carry" in words(open_page("systematic", **link(app)))
