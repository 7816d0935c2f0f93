"""What the teams take along: the list of clusters, and an empty sheet for the answers."""

from collections.abc import Iterator
from datetime import date

import numpy as np

import sampling_core as sc
from sampling_core.designs.sample_code import COLUMN
from sampling_core.inference.households.visits import FOUND, NUMBER, Visits
from sampling_core.numerics.notation import counted, listing, num, ordinal, percent
from sampling_core.populations.columns import cell_text
from sampling_core.populations.groups import number_names

from .... import text
from ..outline import FieldSample, Rows
from ..report import STYLE, section
from . import trade
from .brief import VillageBrief

_MOST_OTHER_COLUMNS = 2
_GRID = ".list{border-collapse:collapse;width:100%}.list :is(td,th){border:1px solid #888;padding:.2em .4em;white-space:normal;overflow-wrap:normal}tr{break-inside:avoid}"


def _whereabouts(brief: VillageBrief, visits: Visits) -> dict[str, list[str]]:
    """The list's first other columns of words, which help a team to find the place."""
    villages = visits.population
    cells = villages.rows(visits.units) if villages.has_own_table else {}
    taken = {*villages.roles.values(), *number_names(villages), brief.districts}
    names = [name for name in cells if name not in taken][:_MOST_OTHER_COLUMNS]
    return {f" {text.short(name, 24)}": list(map(cell_text, cells[name])) for name in names}


def listed(brief: VillageBrief, found: FieldSample) -> Rows:
    visits = found.design.visits(found.sample)
    columns: dict[str, list[str]] = {"Cluster": [str(k + 1) for k in range(len(visits))]}
    if found.design.strata:
        columns[f"{brief.area.capitalize()} "] = [visits.strata[h] for h in visits.stratum]
    main = np.bincount(visits.units, ~visits.is_reserve).astype(int)[visits.units]
    remarks = [
        f"{ordinal(hit)} of {count} in this village" if count > 1 else ""
        for hit, count in zip(visits.hit, main, strict=True)
    ]
    columns |= {
        "Village": visits.population.labels_of(visits.units.tolist()),
        **_whereabouts(brief, visits),
        "Households listed": [num(count, 7) for count in visits.listed],
        "Interviews": list(map(str, visits.interviews)),
        "Note": np.where(visits.is_reserve, "Reserve", remarks).tolist(),
    }
    return [list(columns), *zip(*columns.values(), strict=True)]


def about_the_list(brief: VillageBrief, found: FieldSample) -> Iterator[str]:
    visits = found.design.visits(found.sample)
    if visits.hits.max() > 1:
        yield "A large village can have several clusters. Pick the households for all of them at once, from the whole village. Give the first one picked to its first cluster, the second to its second, and so on in turn."
    if visits.is_reserve.any():
        first = int(visits.is_reserve.argmax()) + 1
        there = f" in the same {brief.area}" if len(visits.strata) > 1 else ""
        yield (
            f"The clusters from number {first:,} on are reserves. Visit one only if another cluster cannot be reached, "
            f"and then take the one with the lowest number{there}, in a village that can be reached."
        )
        if (visits.hits[visits.is_reserve] > 1).any():
            yield "If a reserve is in a village that has another cluster, pick its households only when it is needed, from those not yet picked."


def about_small_villages(found: FieldSample) -> str:
    if not (names := found.design.visits(found.sample).too_small()):
        return ""
    return (
        f"Too small for all the interviews: {listing(names, 5)}. Interview every household there, and do not make up "
        "the number in another village. The list already asks for fewer there, and the weights will allow for it."
    )


def answer_sheet(brief: VillageBrief, found: FieldSample) -> Rows:
    """For the main clusters. Its first columns are the ones that step 5 looks for."""
    visits, villages = found.design.visits(found.sample), found.design.population
    label = villages.roles.get("label", "village")
    district = [brief.column] if brief.column else []
    rows: Rows = [[COLUMN, NUMBER, *district, label, FOUND, "household_number", "answer"]]
    for k in np.flatnonzero(~visits.is_reserve).tolist():
        own = (
            found.code,
            k + 1,
            *(visits.strata[visits.stratum[k]] for _ in district),
            villages.label(int(visits.units[k])),
            None,
        )
        rows += [[*own, j + 1, None] for j in range(visits.interviews[k])]
    return rows


def printed(brief: VillageBrief, plan: sc.ClusterPlan, found: FieldSample) -> bytes:
    header, *rows = listed(brief, found)
    head = "".join(f"<th>{text.html(name)}</th>" for name in [*header, "Households found"])
    body = "".join(
        f"<tr>{''.join(f'<td>{text.html(cell)}</td>' for cell in [*row, ''])}</tr>" for row in rows
    )
    the_plan = [
        f"From {brief.source.title}: {counted(plan.clusters, 'cluster')} of {counted(plan.per_cluster, 'interview')}, for a margin of error of about {trade.points(plan.margin)}.",
        trade.about_the_margin(brief, plan),
        f"It assumes that {percent(brief.proportion, 3)} say yes, that {percent(brief.response_rate, 3)} of the households answer, and an intracluster correlation of {brief.icc:g}.",
        trade.if_twice_as_alike(brief, plan),
    ]
    in_a_village = [
        "List and number all the households of the village, and write how many there are under “Households found”. A register will do if it is up to date.",
        "Pick the households from that list at random. For 10 of 121 households, say, the step is 121 ÷ 10 = 12.1. Draw a start between 0 and the step by lot, such as 4.6, and keep adding the step: 4.6, 16.7, 28.8 and so on. Round each up, which gives households 5, 17, 29 and so on.",
        "Do not replace a household that is away or refuses. It needs no row among the answers.",
        "Write the cluster's number on every interview. On the empty sheet, type Yes or No under “answer”, and add a column for each further question. Delete the rows that got no interview, and add rows for any reserve. Then type the households found in one of the village's remaining rows.",
        *about_the_list(brief, found),
        *filter(None, [about_small_villages(found)]),
    ]
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Clusters of sample {found.code}</title><style>{STYLE}{_GRID}</style>'
        f"<h1>The clusters of sample {found.code}</h1><p>Made with Sampling Lab on {date.today().isoformat()}. "
        f"Keep the file survey-{found.code}.zip, which the results will need.</p>"
        + section("The plan", the_plan)
        + section("In each village", in_a_village, listed=True)
        + f'<h2>The clusters</h2><table class="list"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></html>'
    ).encode()
