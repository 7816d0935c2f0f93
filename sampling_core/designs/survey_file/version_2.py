"""Format version 2 adds a cluster survey's interviews and reserves. Every other survey is written as version 1."""

from dataclasses import replace

import numpy as np

from ...inference.households.visits import Interviews
from ...numerics.checks import real_number, whole_number
from ...schemes.samples import Sample
from ..design import Design
from .version_1 import Plain


def described(design: Design, sample: Sample) -> Plain:
    asked = design.visits(sample).asked
    reserves = [] if sample.reserves is None else sample.reserves.tolist()
    return {"version": 2, "interviews": asked._asdict(), "reserves": reserves}


def rebuilt(about: Plain, design: Design, sample: Sample) -> tuple[Design, Sample]:
    given = about["interviews"]
    asked = Interviews(
        whole_number(given["per_cluster"], "per_cluster", least=1),
        whole_number(given["reserves"], "reserves", least=0),
        real_number(given["icc"], "icc"),
    )
    places = [whole_number(place, "A reserve", least=0) for place in about["reserves"]]
    design.spec = replace(design.spec, interviews=asked)
    sample = replace(sample, reserves=np.array(places, dtype=np.intp) if places else None)
    design.visits(sample)
    return design, sample
