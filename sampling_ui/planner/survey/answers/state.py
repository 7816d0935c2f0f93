"""What step 5 remembers. It needs the file reader, which the planner's other state does without."""

from functools import partial

import sampling_core as sc
from sampling_core.populations.reading.table import Table

from ....server.caches import Latest, latest
from ....visit.files import OpenFile
from ....visit.state import State


class Fieldwork:
    dry_run = Latest[sc.Estimate]()
    survey = Latest[tuple[sc.Design, sc.Sample]]()
    answers = Latest[Table]()
    matched = Latest[object]()
    estimate = Latest[sc.Estimate]()


def loaded_survey(state: State, file: OpenFile) -> tuple[sc.Design, sc.Sample]:
    return latest(state, Fieldwork.survey, file.identity, partial(sc.load, file.data))
