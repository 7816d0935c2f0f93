"""The recorder, and every page of the site as it is recorded."""

import json
import math
import re
from itertools import product
from xml.etree import ElementTree

import pytest
from streamlit.delta_generator import DeltaGenerator

import sampling_core as sc
from sampling_ui.browser import documents
from sampling_ui.browser.recording import SAMPLES, Tape, active, recorder
from sampling_ui.browser.typesetting import formula_html, markdown_html
from sampling_ui.layout import output, widgets
from sampling_ui.lessons.course import LESSONS, parts_of
from sampling_ui.visit.fields import Field
from sampling_ui.website import addresses, export, lessons, procedures
from tests.ui.website.tapes import of_kind


class Knobs:
    shape = Field("round")
    size = Field(0.2)
    big = Field(False)


def recorded(view):
    return json.loads(Tape(view).to_json())


def scenes_for(view, chosen):
    return [one for one in view["scenes"] if one["when"].items() <= chosen.items()]


def test_each_setting_of_the_controls_has_one_scene_which_shows_what_the_view_would():
    def view():
        shape = widgets.switch("Shape", Knobs.shape, {"flat": "Flat", "round": "Round"})
        size = widgets.slider("Size", Knobs.size, 0.1, 0.3, 0.1) if shape == "round" else None
        output.html(f"{shape} {size} {widgets.toggle('Big', Knobs.big)}")

    tape = recorded(view)
    page = tape["views"][""]
    assert (len(page["scenes"]), page["defaults"]) == (8, {"shape": 1, "size": 1, "big": 0})
    for shape, size, big in product(range(2), range(3), range(2)):
        (scene,) = scenes_for(page, {"shape": shape, "size": size, "big": big})
        told = f"round {(0.1, 0.2, 0.3)[size]}" if shape else "flat None"
        assert tape["blocks"][scene["blocks"][-1]]["html"] == f"{told} {bool(big)}"
    assert recorder() is None


def test_two_controls_cannot_share_a_name():
    with pytest.raises(ValueError, match="called size"):
        Tape(lambda: [active().setting("size", count) for count in (2, 3)])


def test_a_formula_breaks_before_its_signs_and_is_well_formed():
    found = ElementTree.fromstring(formula_html(r"a = \frac{1 + 2}{3} < 4, \quad \text{x < y}"))
    pieces = ["".join(piece.itertext()).replace("\xa0", " ") for piece in found]
    assert pieces == ["a=1+23", "<4,", "x < y"]
    assert "<mo>" not in formula_html("1{,}000")
    assert markdown_html("**a** <b>") == (
        '<div class="lab-prose"><p><strong>a</strong> &lt;b&gt;</p>\n</div>'
    )


@pytest.fixture
def whole(monkeypatch):
    """Records a page, and fails if anything in it went to Streamlit, or was not typeset."""

    def lost(*_, **__):
        raise AssertionError("This goes to Streamlit, and so is missing from the site.")

    monkeypatch.setattr(DeltaGenerator, "_enqueue", lost)
    monkeypatch.setattr(DeltaGenerator, "_block", lost)

    def record(view):
        tape = recorded(view)
        cards = [card for deck in of_kind(tape, "deck") for card in deck["cards"]]
        written = [one["html"] for one in of_kind(tape, "html")] + [one["formula"] for one in cards]
        for formula in re.findall("<math.*?</math>", "".join(written)):
            assert "\\" not in formula
        assert not [
            one for one in written if "lab-error" in one or ("lab-prose" in one and "**" in one)
        ]
        return tape

    return record


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=lambda one: one.key)
def test_a_procedures_page_has_its_samples_its_pairs_and_a_replay(whole, procedure):
    cached = procedures.on_its_example(procedure)
    tape = whole(lambda: procedures.page(cached))
    views = tape["views"]
    assert list(views["steps"]["defaults"]) == ["sample"]
    assert len(views["steps"]["scenes"]) == SAMPLES
    for deck in of_kind(tape, "deck"):
        assert "The true total" in deck["cards"][-1]["sentence"]
    assert any("chance πkl (" in chart["description"] for chart in of_kind(tape, "chart"))
    assert {one["options"][-1] for one in of_kind(tape, "replay")} == {"10,000"}
    assert any(procedure.reference[:4] in one["html"] for one in of_kind(tape, "html"))


@pytest.mark.slow
@pytest.mark.parametrize("number", LESSONS)
def test_every_part_of_a_lesson_is_explained_only_after_a_guess(whole, number):
    tape = whole(lambda: lessons.page(number))
    for place, part in enumerate(parts_of(number)):
        scenes = tape["views"][f"part {place}"]["scenes"]
        assert len(scenes) == 1 + 2 * len(part.options)
        for scene in scenes:
            said = "".join(tape["blocks"][k].get("html", "") for k in scene["blocks"])
            is_explained = scene["when"].get("explained") == 1
            assert ("lab-alert" in said) == is_explained
            is_right = scene["when"]["guess"] == part.answer + 1
            assert ("You were right" in said) == (is_explained and is_right)
        assert all(scene["blocks"] for scene in tape["views"][f"try {place}"]["scenes"])
    assert len(tape["views"]["exercise"]["scenes"]) == SAMPLES


@pytest.mark.slow
def test_the_other_pages_lose_nothing(whole):
    for view in (procedures.catalogue, lessons.contents, lessons.terms, lambda: lessons.page(13)):
        assert whole(view)["blocks"]


@pytest.mark.slow
def test_no_two_dots_of_the_map_cover_each_other():
    (picture,) = (
        one["html"] for one in recorded(procedures.catalogue)["blocks"] if "<svg" in one["html"]
    )
    places = [
        (8.2 * float(x), 5 * float(y)) for x, y in re.findall(r'cx="(.*?)%" cy="(.*?)%"', picture)
    ]
    assert len(places) == len(sc.procedures())
    assert min(math.dist(a, b) for k, a in enumerate(places) for b in places[:k]) > 11


@pytest.fixture
def one_page(monkeypatch):
    page = (addresses.CATALOGUE, "A page", lambda: output.html("words"))
    monkeypatch.setattr(export, "pages", lambda: [page])
    return lambda folder: export.export(folder, lambda *_: None)


def test_an_export_replaces_an_earlier_one_and_nothing_else(one_page, tmp_path):
    size = one_page(folder := tmp_path / "new" / "site")
    (notes := folder / "notes.txt").write_text("mine")
    assert one_page(folder) == size
    assert notes.read_text() == "mine"
    assert {one.name for one in folder.iterdir()} == {
        "index.html",
        notes.name,
        *documents.shared_files(),
    }
    (theirs := tmp_path / "index.html").write_text("the course's own page")
    with pytest.raises(sc.BadInput, match="holds other files"):
        one_page(tmp_path)
    with pytest.raises(sc.BadInput, match="is a file"):
        one_page(theirs)
    assert theirs.read_text() == "the course's own page"


@pytest.mark.parametrize("scale", [1e-12, 1e17])
@pytest.mark.parametrize("key", ["local-pivotal", "cube", "poisson", "q-sampling", "yates-grundy"])
def test_every_estimate_can_be_typeset_when_its_numbers_need_powers_of_ten(key, scale):
    nine = sc.example("book-9")
    design = sc.design(key, nine.using(y=nine.y * scale), 4)
    sample, selection = design.draw(1), design.selection
    for estimator in selection.valid_estimators():
        for variance in selection.valid_variances(estimator):
            for step in design.estimate(sample, estimator.key, variance=variance.key).steps:
                assert "\\" not in formula_html(step.formula)
