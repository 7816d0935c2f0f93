"""What step 5 remembers. It needs the file reader, which the planner's other state does without."""

import sampling_core as sc
from sampling_core.populations.reading.table import Table

from ....server.caches import Latest


class Fieldwork:
    dry_run = Latest[sc.Estimate]()
    survey = Latest[tuple[sc.Design, sc.Sample]]()
    answers = Latest[Table]()
    matched = Latest[object]()
    estimate = Latest[sc.Estimate]()
