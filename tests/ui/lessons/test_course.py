import pytest

from sampling_ui.lessons.course import LESSONS
from sampling_ui.lessons.glossary import TERMS
from tests.ui.driving import click, open_page, sound, words


@pytest.mark.slow
@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_from_start_to_finish(number):
    app = open_page("lessons", lesson=number)
    for place, part in enumerate(LESSONS[number].rounds()):
        assert set(part.terms) <= TERMS.keys()
        if place:
            click(app, "Next part")
        assert part.explanation not in words(app)
        sound(app.radio[0].set_value(part.answer).run())
        if any(button.label == "Reset" for button in app.button):
            assert "200 samples" in words(click(app, "+100"))
        assert f"You predicted it.\n\n{part.explanation}" in words(click(app, "Explain"))
    assert app.markdown[-1].value.endswith(LESSONS[number].moral)


def test_the_computed_answers_are_the_ones_that_the_explanations_argue_for():
    answers = [
        [part.options[part.answer] for part in lesson.rounds()] for lesson in LESSONS.values()
    ]
    assert answers == [
        ["About 20 times", "Too high", "It is worse"],
        ["Less often", "Above 40%", "It is in every sample, and the others' chances rise"],
        ["9", "Zero", "No: the order matters"],
        ["0.6", "0.5", "No: the same πk allow many designs"],
        ["It is smaller", "Too little", "No, that is only an approximation"],
        ["Less often", "About 1,500", "No, never"],
        ["About 5", "About 95%", "Less"],
        ["About 1", "Only after q-sampling", "Rao-Sampford"],
    ]
