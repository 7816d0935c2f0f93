"""Step 5 before any answers have come: what the result will look like, on made-up households."""

import sampling_core as sc
from sampling_core.planning.clusters.made_up import ANSWER, made_up_answers

from .... import text
from ....charts import estimates
from ....layout import widgets
from ..answers import results
from ..outline import rows_of
from .brief import VillageBrief


def show(brief: VillageBrief) -> None:
    found = brief.drawn()
    design, sample = found.design, found.sample
    table, truth = made_up_answers(
        design.visits(sample), brief.proportion, brief.icc, brief.response_rate, brief.state.seed
    )
    estimate: sc.Estimate = design.estimate(
        sample, y=ANSWER, collected=table, statistic="proportion", found=False, missing="reweight"
    )
    estimates.interval("A dry run: the share who say yes", estimate).show("estimate", 220)
    widgets.labelled(
        "simulated",
        f"Until you load a survey file and answers here, this is a dry run on made-up households, of which {text.percent(truth)} would say yes. "
        "Your own table needs a row for each household, with the number of its cluster or the name of its village.",
    )
    results.figures(estimate)
    name = f"made-up-answers-{found.code}.csv"
    widgets.download(
        "These made-up answers, to practise on", name, lambda: widgets.csv_bytes(rows_of(table))
    )
    widgets.take_away(
        f"{brief.script}\n# With your own table, which has the column cluster_number:\n"
        f"# design.estimate(sample, y={ANSWER!r}, collected={name!r}, statistic='proportion')\nprint(design.cluster_list(sample))"
    )
