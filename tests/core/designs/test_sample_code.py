import io
import json
import re
import zipfile

import pytest

import sampling_core as sc
from tests.compatibility.test_released import DESIGNS, HERE

TOWNS = sc.example("mu284")


@pytest.mark.parametrize("name", DESIGNS)
def test_a_sample_keeps_its_code_through_a_survey_file_of_any_age(name):
    made, (loaded, sample) = DESIGNS[name](), sc.load(HERE / "52710ee" / f"{name}.zip")
    code = made.sample_code(sample, estimator=loaded.planned_estimator)
    assert re.fullmatch("[A-Z][A-Z2-9]{5}", code)
    assert loaded.sample_code(sample) == code
    sc.save(file := io.BytesIO(), loaded, sample)
    assert json.loads(zipfile.ZipFile(file).read("survey.json"))["code"] == code


def test_whatever_changes_the_units_or_their_weights_changes_the_code():
    design = sc.design("rao-sampford", TOWNS, 40)
    units = design.draw(1).units
    codes = [
        design.sample_code(units),
        design.sample_code(design.draw(2)),
        design.sample_code(units, estimator="regression"),
        sc.design("pareto", TOWNS, 40).sample_code(units),
        sc.design("rao-sampford", TOWNS, 40, strata="REG").sample_code(units),
        sc.design("rao-sampford", TOWNS.using(size="P85"), 40).sample_code(units),
    ]
    assert len(set(codes)) == len(codes)
    assert sc.design("rao-sampford", TOWNS.using(y=None), 40).sample_code(units[::-1]) == codes[0]
