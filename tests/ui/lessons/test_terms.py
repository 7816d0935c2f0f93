"""No term comes before its explanation. The course is read screen by screen, as a learner meets it."""

import re

import pytest

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_ui.lessons.case import CASES
from sampling_ui.lessons.course import CASE, KNOWN_AT_THE_START, LESSONS, TITLES, parts_of
from sampling_ui.lessons.exercise import numbers_for
from sampling_ui.lessons.glossary import TERMS
from sampling_ui.lessons.state import ClosingCase
from tests.ui.driving import click, open_page, sound, state, words
from tests.ui.lessons.reading import after_every_click, on_screen

# Where a term goes by other words than its heading in the glossary.
PATTERNS = {
    "Balanced sample": r"balanced|cube method",
    "Bias": r"(un)?bias",
    "Brewer's procedure": r"Brewer",
    "Confidence interval": r"interval",
    "Coverage": r"coverage",
    "Design": r"design(?! effect)",
    "Equivalent procedures": r"equivalent",
    "Godambe-Joshi bound": r"Godambe",
    "Hájek's formula": r"Hájek",
    "Hit": r"repeated hits|(a|each|of) hits?\b",
    "Horvitz-Thompson estimator": r"Horvitz",
    "Inclusion probability πk": r"inclusion|πk(?!l)",
    "Joint probability πkl": r"joint|πkl",
    "Margin of error": r"margin",
    "Neyman's rule": r"Neyman",
    "Nominal estimator": r"nominal",
    "Pivotal method": r"pivotal|duel",
    "Poisson sampling": r"Poisson",
    "Rao-Sampford procedure": r"Sampford|λ",
    "Ratio estimator": r"ratio estimat",
    "Regression estimator": r"regression",
    "Rejective sampling": r"rejective",
    "Reweighting": r"reweight",
    "Sen-Yates-Grundy estimator": r"Grundy",
    "Sequential Poisson sampling": r"sequential",
    "Simple random sampling": r"simple random",
    "Skew-aware interval": r"skew",
    "Stratum": r"strat(um|a\b|ified)",
    "Strategy": r"strateg",
    "Study variable y": r"study variable|y\b",
    "Systematic sampling": r"systematic",
    "Take-all unit": r"take-all",
    "Tableau": r"tableau|Jessen",
    "Weighted-ratio estimator": r"weighted-ratio",
    "πps": r"πps|nP\b",
}
_COMMON = {
    "Simple",
    "Ratio",
    "Nominal",
    "Both",
    "Ordered",
    "Random",
    "Unbiased",
    "Method",
    "Nearest",
}
_NAMED = [*sc.procedures(), *ESTIMATORS.values(), *VARIANCES.values()]
_AUTHORS = {word for one in _NAMED for word in re.findall(r"\b[A-Z][a-zéá]+", one.name)} - _COMMON
_CODES = [name for name in sc.example("mu284").column_names if name != "LABEL"]
NEVER_EXPLAINED = [
    *(word for word in _AUTHORS if word not in " ".join([*TERMS, *TERMS.values()])),
    *_CODES,
    *("MU284", "api00", "SRS", "[Gg]amma", "γ", "[Ii]ntercept", "[Rr]esidual", "[Ff]rame", "Kish"),
]


def pattern_of(term):
    return re.compile(rf"(?<!\w)(?:{PATTERNS.get(term, re.escape(term))})", re.IGNORECASE)


def known_before(lesson):
    known = list(KNOWN_AT_THE_START)
    for number in LESSONS:
        if number == lesson:
            break
        known += [term for part in parts_of(number) for term in (*part.terms, *part.later_terms)]
    return known


def assert_understood(said, known, where):
    for title in TITLES.values():  # a name in brackets stands beside its meaning
        said = said.replace(title, title.partition(" (")[0])
    found = [pattern_of(term).search(said) for term in TERMS if term not in known]
    found += [re.search(rf"\b{word}\b", said) for word in NEVER_EXPLAINED]
    early = [(one[0], said[max(one.start() - 40, 0) : one.end() + 20]) for one in found if one]
    assert early == [], where


def assert_explained(app, terms):
    for term in terms:
        assert f"{term}.</b> {TERMS[term]}" in words(app)


def test_the_check_finds_a_term_that_comes_too_early():
    for said in ("We use Rao-Sampford.", "Its mean squared error", "for RMT85", "Pareto wins"):
        with pytest.raises(AssertionError):
            assert_understood(said, known_before(14), "")
    assert_understood("Brewer's procedure is unbiased.", known_before(14), "")


def test_no_term_is_explained_twice():
    terms = known_before(CASE)
    assert len(terms) == len(set(terms))
    assert PATTERNS.keys() <= TERMS.keys()


def test_the_map():
    app = open_page("lessons")
    assert_explained(app, KNOWN_AT_THE_START)
    # "Size" has its everyday meaning in the name of a chapter.
    assert_understood(on_screen(app), [*KNOWN_AT_THE_START, "Size"], "the map")


@pytest.mark.slow
@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_from_start_to_finish(number):
    app, known, lesson = open_page("lessons", lesson=number), known_before(number), LESSONS[number]
    for place, part in enumerate(parts_of(number), 1):
        known += part.terms
        assert_explained(app, part.terms)
        assert_understood(on_screen(app), known, f"the question of part {place}")
        sound(app.radio[0].set_value(part.answer).run())
        assert part.explanation not in words(app)
        assert_understood(after_every_click(app), known, f"the view of part {place}")
        known += part.later_terms
        assert f"You were right.  \n{part.explanation}" in words(click(app, "Explain"))
        assert_explained(app, part.later_terms)
        assert_understood(on_screen(app), known, f"the explanation of part {place}")
        click(app, "Next part")
    for place, question in enumerate(numbers_for(number, lesson.exercise, 1).questions):
        if place:
            click(app, "Next question")
        assert number not in state(app).lessons_done
        for typed in ("Z" if isinstance(question.answer, str) else "-7", question.written_answer):
            app.text_input[0].set_value(typed)
            assert_understood(on_screen(click(app, "Check")), known, "the exercise")
    assert "This lesson is done" in words(app)
    assert lesson.moral in on_screen(app)
    assert state(app).lessons_done == {number}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("procedure", ["srs", "systematic", "poisson"])
def test_the_closing_case(case, procedure):
    app = open_page("lessons", lesson=CASE)
    state(app)[ClosingCase.case], state(app)[ClosingCase.procedure] = case, procedure
    assert_understood(on_screen(sound(app.run())), known_before(CASE), "the brief")
    assert_understood(
        on_screen(click(app, "Hand in this design")), known_before(CASE), "the verdict"
    )
