"""A health worker's cluster survey, and a business statistician's second year, checked against the truth."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import sampling_core as sc
from sampling_ui import text
from tests.browser.test_answers import headline, results, upload_answers
from tests.browser.test_planning_jobs import enter, onward, take
from tests.browser.test_survey import upload
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    go_to,
    press,
    settle,
    shows,
    visit,
)


def load_the_list(page, link, name, frame):
    settle(page)
    page.get_by_role("link", name=link).click()
    shows(page.get_by_text("with a row for each unit", exact=False).last)
    shows(page.get_by_role("heading", name="Population"))
    settle(page)
    upload(page, name, frame.to_csv(index=False).encode())
    after_a_run(page, lambda: press(page, f"Use these {len(frame):,} units"))
    after_a_run(page, page.get_by_role("link", name="Go on to Plan a survey").click)
    shows(page.get_by_role("heading", name="Plan a survey"))


def come_back_later(page):
    page.context.clear_cookies()
    visit(page, "/")
    go_to(page, "Plan a survey")


def test_a_health_worker_plans_for_two_districts_and_gets_the_proportion(page):
    rng = np.random.default_rng(1)
    villages = pd.DataFrame(
        {
            "Village": [f"Village {k % 90}" for k in range(180)],
            "District": np.repeat(["Hills", "Lake"], 90),
            "Households": np.ceil(rng.lognormal(4.8, 0.8, 180)).astype(int),
        }
    )
    real = np.ceil(villages.Households * rng.lognormal(0, 0.1, 180)).astype(int)
    nets = [rng.random(count) < rng.beta(5.7, 13.3) for count in real]
    sums = villages.assign(real=real, yes=list(map(sum, nets))).groupby("District").sum()

    visit(page, "/")
    go_to(page, "Plan a survey")
    onward(page, "Households, from a list of villages")
    load_the_list(page, "Load your own list", "villages.csv", villages)
    shows(page.get_by_text("Your list has 180 villages"))
    enter(page, "Households that will say yes", 30)
    enter(page, "Response rate", 80)
    after_a_run(page, page.get_by_text("must hold in each District").click)
    onward(page, "Say how alike neighbours are")
    onward(page, "Size the sample")
    expect(headline(page)).to_contain_text(re.compile(r"Clusters\s*114\s*Interviews\s*1,140"))
    onward(page, "Draw the clusters")
    survey, printed = take(page, "Survey file"), take(page, "List to print").decode()
    clusters = pd.read_csv(io.BytesIO(take(page, "List as CSV")))
    assert clusters.groupby(["District", "reserve"]).size().tolist() == [57, 3, 57, 3]
    for one in clusters.itertuples():
        assert (
            f"<td>{one.cluster_number}</td><td>{one.District}</td><td>{one.Village}</td>" in printed
        )
    assert "2nd of 2 in this village" in printed

    # The first cluster cannot be reached, and the first reserve takes its place.
    visited = clusters.iloc[1:115]
    answers = pd.DataFrame(
        [
            (one.District, one.cluster_number, real[one.position - 1], "Yes" if net else "No")
            for one in visited.itertuples()
            for net in rng.choice(
                nets[one.position - 1], min(8, real[one.position - 1]), replace=False
            )
        ],
        columns=["District", "Cluster", "Households found", "Has a net"],
    )
    come_back_later(page)
    onward(page, "5. Estimate")
    upload(page, "survey.zip", survey)
    shows(page.get_by_text("Now load the answers"))
    upload_answers(page, "households.csv", answers.to_csv(index=False).encode())
    shows(page.get_by_text("Your guess was"))
    shows(page.get_by_text("From the reserves, cluster 115"))
    assert_pictured_and_accessible(page)
    found = results(page)

    listed = clusters.set_index("cluster_number").Households[answers.Cluster].to_numpy()
    hit = sums.Households[answers.District].to_numpy() / (57 * listed)
    weights = (
        hit * answers["Households found"] / answers.groupby("Cluster").Cluster.transform("size")
    )
    request = {
        "strata": "District",
        "cluster": "Cluster",
        "statistic": "proportion",
        "by": "District",
    }
    by_hand = sc.estimate(answers.assign(w=weights), "Has a net", "w", **request)
    expect(headline(page).first).to_contain_text(text.percent(by_hand.value))
    for name, one in by_hand.groups.items():
        assert (found.low[name], found.high[name], found.icc[name]) == pytest.approx(
            (*one.interval(), one.icc)
        )
        assert abs(one.value - sums.yes[name] / sums.real[name]) < 3 * one.variance**0.5


def test_a_statistician_keeps_four_fifths_of_last_years_sample(page):
    rng = np.random.default_rng(2)
    firms = pd.DataFrame(
        {
            "firm": [f"F{k:04}" for k in range(3_200)],
            "staff": np.ceil(rng.lognormal(2.5, 1, 3_200)),
        }
    )
    firms["sales"] = np.round(firms.staff * rng.lognormal(4, 0.5, 3_200))
    last = firms[:3_000]
    this = firms.assign(staff=np.ceil(firms.staff * rng.lognormal(0, 0.05, 3_200)))
    this = this.drop(rng.choice(3_000, 120, replace=False)).sample(frac=1, random_state=1)

    visit(page, "/")
    go_to(page, "Plan a survey")
    onward(page, "Next year's sample")
    onward(page, "Plan the first year")
    load_the_list(page, "Load your own frame", "last.csv", last)
    enter(page, "Margin of error", 4)
    onward(page, "4. Draw")
    shows(page.get_by_text("Every unit has a permanent random number"))
    survey, old = take(page, "Survey file"), pd.read_csv(io.BytesIO(take(page, "Sample as CSV")))

    come_back_later(page)
    onward(page, "Next year's sample")
    upload(page, "survey.zip", survey)
    load_the_list(page, "Load this year's frame", "this.csv", this)
    onward(page, "See what has changed")
    expect(headline(page)).to_contain_text(re.compile(r"2,880\s*Births\s*200\s*Deaths\s*120"))
    onward(page, "Choose how much to renew")
    expect(headline(page)).to_contain_text(
        re.compile(rf"Will stay\s*about {round(0.8 * len(old))}")
    )
    onward(page, "Draw the new sample")
    design, sample = sc.load(take(page, "Survey file"))
    new = pd.read_csv(io.BytesIO(take(page, "Sample as CSV")))
    changes = pd.read_csv(io.BytesIO(take(page, "Who stays, leaves and enters")))

    stay = set(old.firm) & set(new.firm)
    assert abs(len(stay) - 0.8 * len(old)) < 3 * np.sqrt(0.16 * len(old))
    assert set(changes.label[changes.change == "stays"]) == stay
    expect(headline(page)).to_contain_text(
        re.compile(rf"Stay\s*{len(stay)}\s*Leave\s*{len(old) - len(stay)}")
    )
    assert len(new) == len(old)
    assert set(new.firm) <= set(this.firm)
    assert set(new.firm) - set(last.firm)
    assert sorted(design.draw(uniforms=design.population.prn).units) == sorted(sample.units)
    total = design.estimate(sample)
    assert abs(total.value - this.sales.sum()) < 3 * total.variance**0.5
