"""Step 2: how alike neighbours are."""

import streamlit as st

from sampling_core.numerics.notation import num
from sampling_core.planning.clusters.made_up import typical_counts
from sampling_core.planning.clusters.sizing import design_effect, icc_for

from ....charts import villages as charts
from ....layout import widgets
from ....visit.state import bound
from ..outline import HEIGHT
from .brief import VillageBrief, Villages

_TYPICAL = {
    0.02: ("Hardly alike", "Age, sex, and most illnesses"),
    0.05: ("A little alike", "Opinions and habits, such as smoking"),
    0.15: ("Quite alike", "What depends on a local service, such as vaccination or schooling"),
    0.35: ("Very alike", "What a village shares, such as its water or electricity"),
}
_VILLAGES = 8
_HOUSEHOLDS = 10


def show(brief: VillageBrief) -> None:
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        _ask(brief)
        brief.onward()
    with picture:
        panels = {"Not alike: 0": 0.0, f"Yours: {brief.icc:g}": brief.icc, "All alike: 1": 1.0}
        counts = {
            name: typical_counts(brief.proportion, icc, _VILLAGES, _HOUSEHOLDS)
            for name, icc in panels.items()
        }
        charts.likeness(counts, _HOUSEHOLDS).show("likeness", HEIGHT)
        widgets.note(
            f"Each row is a made-up village, with {_HOUSEHOLDS} households. The more alike neighbours are, the more the yeses gather in some villages. "
            "One more interview in the same village then tells you less, and you need more villages."
        )
    widgets.take_away(f"{brief.plan_script}\nprint(plan.design_effect)")


def _ask(brief: VillageBrief) -> None:
    state, answers = brief.state, brief.per_cluster * brief.response_rate
    effect = design_effect(brief.icc, answers)

    def store(icc: float | None) -> None:
        if icc is not None:
            state[Villages.icc] = round(min(max(icc, 0.0), 1.0), 4)

    st.radio(
        "How alike are the answers of neighbours? These are rough guides.",
        list(_TYPICAL),
        index=None,
        format_func=lambda icc: (
            f"**{_TYPICAL[icc][0]}**: correlation {icc:g}, design effect {num(design_effect(icc, answers), 3)}"
        ),
        captions=[examples for _, examples in _TYPICAL.values()],
        **bound(
            "typical icc",
            brief.icc if brief.icc in _TYPICAL else None,
            store,
            wording={0: str(answers)},
        ),
    )
    left, right = st.columns(2)
    left.number_input(
        "Or type the correlation (ICC)",
        0.0,
        1.0,
        step=0.01,
        format="%g",
        help="The intracluster correlation. It is 0 if neighbours are no more alike than strangers, and 1 if a whole village always gives the same answer. The report of an earlier survey is the best guide.",
        **bound("icc", brief.icc, store),
    )
    if answers > 1:
        right.number_input(
            "Or the design effect",
            1.0,
            round(answers, 2),
            step=0.1,
            format="%g",
            help=f"It holds for {num(answers)} answers from each cluster. An earlier survey with larger clusters will have had a larger design effect.",
            **bound("design effect", round(effect, 2), lambda new: store(icc_for(new, answers))),
        )
    widgets.paragraph(
        f"With {num(answers)} answers from each cluster, that is a design effect of {num(effect, 3)}. It means that you need "
        f"{num(round(100 * effect))} answers for the precision of 100 households picked at random from everywhere. "
        "The next step lets you choose the size of a cluster."
    )
