import pytest

from sampling_ui.catalogue.page import Filters
from tests.helpers import KEYS
from tests.ui.driving import choose, open_page, state, words


@pytest.mark.slow
def test_the_catalogue_is_searched_and_filtered():
    app = open_page("catalogue")
    assert f"{len(KEYS)} of {len(KEYS)}" in words(app)
    assert "Midzuno's procedure needs" in words(app)
    assert ">6 of " in words(choose(app, Filters.search, "hajek"))
    assert ">1 of " in words(choose(app, Filters.search, "8"))
    state(app)[Filters.search] = ""
    assert ">6 of " in words(choose(app, Filters.properties, ["n = 2 only"]))
    assert ">0 of " in words(choose(app, Filters.properties, ["n = 2 only", "Applies here"]))
