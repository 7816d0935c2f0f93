import pytest

from sampling_ui.labs.state import QSampling
from tests.ui.driving import choose, click, open_page, sound, state


@pytest.mark.slow
def test_the_study_fills_in_and_can_be_stopped():
    app = choose(open_page("lab_q_sampling", view="study"), QSampling.reps, 1_000)
    click(click(app, "Run the study"), "Stop")
    done = len(state(app)[QSampling.study][1])
    assert done == 4
    assert len(state(sound(app.run()))[QSampling.study][1]) == done
