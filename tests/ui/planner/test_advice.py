import contextlib
import io

import pytest

import sampling_core as sc
from sampling_ui.visit import sources
from tests.helpers import first_size
from tests.ui.driving import click, open_page, shown_code, sound, state, words


@pytest.mark.slow
def test_the_advice_offers_a_floor_and_applies_it():
    towns = sc.example("mu284")
    app = open_page("compare", view="advice")
    state(app).use(sources.entered(first_size(towns, 0.001)), 40)
    assert f"about {1 - (0.0049 / 24.7) ** 0.5:.0%} narrower" in words(sound(app.run()))
    assert "Simple random sampling" in app.subheader[-1].value
    assert state(click(app, "Put a floor of 6 under the sizes")).source.population.size[0] == 6
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(shown_code(app), {})
    assert "horvitz-thompson" in printed.getvalue()
