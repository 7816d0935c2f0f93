"""The next wave: its chances over five years, how much it keeps, and what it refuses."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.designs.waves.numbers import numbers_that_draw
from sampling_core.designs.waves.shift import overlap_of_windows
from sampling_core.designs.waves.wave import wave_after
from sampling_core.populations.examples.made_up import firms_in_two_years

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LAST, THIS = firms_in_two_years()
DESIGNS = {
    "pareto": {"strata": "industry"},
    "sequential-poisson": {},
    "poisson": {},
    "srs": {"strata": "industry", "by_numbers": True},
}


def first_wave(key="pareto", frame=LAST, n=200, seed=1, **options):
    design = sc.design(
        key, frame.with_permanent_numbers(seed), n, **(options or DESIGNS.get(key, {}))
    )
    return design, design.draw(seed, uniforms=design.population.prn)


def labels(design, sample):
    return set(design.population.labels_of(sample.units))


def reloaded(design, sample):
    sc.save(file := io.BytesIO(), design, sample)
    return sc.load(file.getvalue())


def five_years():
    rng, years = np.random.default_rng(1), []
    size, industry = rng.lognormal(2, 0.8, 40), np.array(list("ab") * 20)
    for year in range(5):
        alive = rng.permutation(np.arange(3 * year, 3 * year + 24))
        size, industry[3 * year + 10] = size * rng.lognormal(0, 0.3, 40), "ab"[year % 2 - 1]
        columns = {"id": alive, "size": size[alive], "industry": industry[alive]}
        years.append(sc.Population("size", labels="id", columns=columns))
    return years


@pytest.mark.slow
@pytest.mark.parametrize(("key", "adopted"), [*((key, False) for key in DESIGNS), ("pareto", True)])
def test_over_five_waves_each_unit_is_drawn_as_often_as_its_pi(key, adopted):
    """Every wave has the same seed, as a user's would."""
    years, reps = five_years(), 800
    counts, designs = np.zeros((5, 24)), [None] * 5
    for seed in range(reps):
        design, sample = first_wave(key, years[0], 8, seed)
        if adopted:
            design = sc.design(key, years[0], 8, **DESIGNS[key])
        for year in range(5):
            if year:
                design, sample = sc.next_wave(
                    design, sample, years[year], renew=0.5, rng=seed, new_numbers=adopted
                )
            counts[year, sample.units] += 1
            designs[year] = design
    pi = np.array([design.inclusion("exact").values for design in designs])
    assert (counts[pi == 1] == reps).all()
    z = (counts - reps * pi)[pi < 1] / np.sqrt(reps * pi * (1 - pi))[pi < 1]
    print(key, np.abs(z).max(), (z**2).mean())
    assert np.abs(z).max() < 4
    assert (z**2).mean() < 1.5


@pytest.mark.slow
@pytest.mark.parametrize("key", [*DESIGNS, "collocated", "modified-poisson"])
@pytest.mark.parametrize("renew", [0.2, 0.6])
def test_on_average_it_keeps_what_was_asked(key, renew):
    kept = []
    for seed in range(25):
        old = first_wave(key, seed=seed)
        kept.append(
            len(labels(*old) & labels(*sc.next_wave(*old, THIS, renew=renew, rng=seed))) / 200
        )
    assert np.mean(kept) == pytest.approx(1 - renew, abs=3.5 * stats.sem(kept))


@pytest.mark.slow
def test_that_holds_in_small_strata_that_many_units_move_between():
    kept = []
    for seed in range(60):
        old = first_wave("srs", n=48, seed=seed, strata=sc.size_strata(LAST, 12), by_numbers=True)
        kept.append(len(labels(*old) & labels(*sc.next_wave(*old, THIS, renew=0.3, rng=seed))) / 48)
    assert np.mean(kept) == pytest.approx(0.7, abs=3.5 * stats.sem(kept))


@pytest.mark.parametrize("key", DESIGNS)
def test_survivors_keep_their_numbers_but_for_one_shift_which_the_numbers_do_not_decide(key):
    shifts = []
    for seed in (1, 2):
        old, sample = first_wave(key, seed=seed)
        before = dict(zip(old.population.labels, old.population.prn, strict=True))
        for renew in (0, 0.3):
            new, drawn = sc.next_wave(old, sample, THIS, renew=renew, rng=seed)
            now = dict(zip(new.population.labels, new.population.prn, strict=True))
            moves = [(before[label] - now[label]) % 1 for label in before.keys() & now.keys()]
            assert np.ptp(moves) < 1e-12
            assert len(set(now.values()) | set(before.values())) == len(now | before) or renew
            assert sorted(new.draw(uniforms=new.population.prn).units) == sorted(drawn.units)
            shifts.append(moves[0])
    assert shifts == pytest.approx([0, shifts[1]] * 2)
    assert shifts[1] > 0


def test_the_expected_overlap_is_that_of_the_windows():
    rng = np.random.default_rng(1)
    before, after, u = (
        rng.random(9) ** 2,
        rng.random(9) ** 2,
        (np.arange(20_000)[:, None] + 0.5) / 20_000,
    )
    overlap = overlap_of_windows(before, after, 5)
    for share in np.linspace(overlap.least, overlap.most, 6):
        shift = overlap.shift_for(share)
        assert ((u < before) & ((u - shift) % 1 < after)).mean(axis=0).sum() / 5 == pytest.approx(
            share, abs=2e-4
        )


@pytest.mark.parametrize("key", DESIGNS)
def test_the_same_frame_keeps_all_or_none(key):
    old = first_wave(key, n=40)
    assert labels(*sc.next_wave(*old, LAST, rng=5)) == labels(*old)
    assert len(labels(*sc.next_wave(*old, LAST, renew=1, rng=5)) & labels(*old)) <= 2


@pytest.mark.parametrize("key", DESIGNS)
def test_a_large_sample_is_drawn_without_steps_but_the_same(key):
    frame = sc.Population(
        np.random.default_rng(1).lognormal(0, 1, 9_000), columns={"industry": list("abc") * 3_000}
    )
    frame = frame.using(label=range(9_000))
    design, sample = sc.next_wave(*first_wave(key, frame, 2_500), frame, renew=0.2, rng=1)
    assert not sample.steps
    assert sorted(sample.units) == sorted(design.draw(uniforms=design.population.prn).units)


@pytest.mark.parametrize("strata", ["industry", sc.size_strata(LAST, 4, certain_from=120), None])
def test_a_saved_survey_gives_the_same_wave(strata):
    old = first_wave("srs", strata=strata, by_numbers=True)
    direct, saved = (sc.next_wave(*one, THIS, renew=0.2, rng=1) for one in (old, reloaded(*old)))
    assert (
        labels(*direct)
        == labels(*saved)
        == labels(*reloaded(*sc.next_wave(*old, THIS.columns, renew=0.2, rng=1)))
    )
    assert len(direct[1]) == 200
    if strata is not None and not isinstance(strata, str):
        assert (direct[0].target[THIS.size >= 120] == 1).all()
        assert (np.diff(direct[0].strata.number_of[np.argsort(THIS.size)]) >= 0).all()


def test_strata_come_and_go():
    table = THIS.columns.replace({"industry": {"Building": "Farming"}})
    wave = wave_after(*first_wave(), sc.Population("staff", labels="firm", columns=table), rng=1)
    assert list(wave.design.allocation) == ["Farming", "Industry", "Services"]
    both = table.merge(LAST.columns, on="firm")
    assert len(wave.moved) == (both.industry_x != both.industry_y).sum()
    changes = wave.table()
    assert set(changes.label[~changes.change.str.startswith("leaves")]) == labels(
        wave.design, wave.sample
    )
    assert set(changes.label[~changes.change.str.startswith("enters")]) == labels(*first_wave())
    renamed = sc.Population(
        "staff", labels="firm", columns=table.rename(columns={"industry": "nace"})
    )
    with pytest.raises(sc.BadInput, match="'industry', which the new frame lacks"):
        sc.next_wave(*first_wave(), renamed)
    assert sc.next_wave(*first_wave(), renamed, strata="nace", n=90)[0].n == 90


def test_labels_from_different_columns_give_way_to_one_that_both_frames_have():
    last, this = (
        sc.Population(
            "staff", labels="firm", columns=one.columns.assign(row=range(len(one)), name="Ltd")
        )
        for one in (LAST, THIS)
    )
    expected = labels(*sc.next_wave(*first_wave(frame=last), this, rng=1))
    for old, new in (("firm", "row"), ("firm", None), ("name", "firm"), (None, "firm")):
        with pytest.warns(UserWarning, match="matched by 'firm'"):
            wave = sc.next_wave(
                *first_wave(frame=last.using(label=old)), this.using(label=new), rng=1
            )
        assert labels(*wave) == expected
    with pytest.warns(UserWarning, match="no row number"):
        sc.next_wave(*first_wave(frame=last.using(label="row")), this.using(label="row"), rng=1)


def test_units_that_changed_their_names_are_found_by_their_ids():
    last = LAST.columns.assign(name=lambda own: own.firm + " Ltd")
    this = THIS.columns.assign(name=lambda own: own.firm + np.where(own.index < 30, " plc", " Ltd"))
    old = first_wave(frame=sc.Population("staff", labels="name", columns=last))
    with pytest.warns(UserWarning, match="By the column 'firm', 30 more units"):
        sc.next_wave(*old, this)
    wave = wave_after(*old, sc.Population("staff", labels="firm", columns=this))
    assert len(wave.changes.births) == len(set(THIS.labels) - set(LAST.labels))


def test_labels_that_a_spreadsheet_has_respelled_still_match():
    old = first_wave(frame=LAST.using(label=[f"{k:05}" for k in range(len(LAST))]))
    with pytest.warns(UserWarning, match="leading zeros"):
        _, sample = sc.next_wave(*old, LAST.using(label=range(len(LAST))), rng=1)
    assert sorted(sample.units) == sorted(old[1].units)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (THIS.using(label=["F0002", *THIS.labels[1:]]), "'F0002' repeats"),
        (THIS.using(label=["", *THIS.labels[1:]]), "unit 1 has no label"),
        (THIS.using(label=[f"x{label}" for label in THIS.labels]), "hardly match: none"),
        (THIS.using(label=[*THIS.labels[:99], *range(len(THIS) - 99)]), "hardly match: only 99"),
        (sc.Population(THIS.size, columns={"staff": THIS.size}), "no labels"),
        (sc.Population(THIS.size), "no labels"),
        (THIS.size, "as a Population"),
    ],
)
def test_frames_that_cannot_be_matched(frame, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.next_wave(*first_wave(), frame)


@pytest.mark.parametrize("renew", [-0.1, 20, float("nan"), "a fifth"])
def test_renew_is_a_share(renew):
    with pytest.raises(sc.BadInput, match="renew"):
        sc.next_wave(*first_wave(), THIS, renew=renew)


def test_it_says_when_the_share_cannot_be_met():
    with pytest.warns(UserWarning, match="will go in any case"):
        sc.next_wave(*first_wave(), THIS, renew=0.01)
    with pytest.warns(UserWarning, match="No more than about"):
        sc.next_wave(*first_wave(n=900), THIS, renew=0.9)


def test_designs_and_samples_that_ignore_the_numbers_say_so():
    numbered = LAST.with_permanent_numbers(1)
    for design in (
        sc.design("systematic", numbered, 20),
        sc.two_stage(numbered, "industry", "pareto", 2, "srs", 5),
    ):
        with pytest.raises(sc.NotApplicable, match=r"ignores permanent random numbers.*afresh"):
            sc.next_wave(design, design.draw(1), THIS)
    for frame, cause in ((numbered, "was not drawn by"), (LAST, "has no permanent")):
        design = sc.design("pareto", frame, 20)
        with pytest.raises(sc.NotApplicable, match=f"{cause}.*new_numbers=True"):
            sc.next_wave(design, design.draw(2), THIS)
    plain = sc.design("srs", numbered, 20)
    with pytest.warns(UserWarning, match="ignores permanent numbers"):
        assert labels(*sc.next_wave(plain, plain.draw(2), LAST)) == labels(plain, plain.draw(2))


@pytest.mark.slow
@pytest.mark.parametrize("key", DESIGNS)
def test_numbers_fitted_to_a_sample_draw_it_and_are_uniform(key):
    options = {"by_numbers": True} if key == "srs" else {}
    design, rng, numbers = (
        sc.design(key, [1, 2, 3, 5, 8, 9], 3, **options),
        np.random.default_rng(1),
        [],
    )
    for units in design.draw_many(600, rng):
        numbers.append(numbers_that_draw(design, design.checked(units), rng))
        assert sorted(design.draw(uniforms=numbers[-1]).units) == sorted(units)
    assert min(stats.kstest(own, "uniform").pvalue for own in np.transpose(numbers)) > 0.001
    assert np.abs(pd.DataFrame(numbers).corr() - np.eye(6)).max().max() < 3.7 / np.sqrt(600)


@pytest.mark.parametrize("key", ["pareto", "sequential-poisson"])
@pytest.mark.parametrize(("N", "n"), [(3, 1), (3, 2), (30_000, 1), (30_000, 9_000)])
def test_numbers_are_fitted_at_any_size(key, N, n):
    design = sc.design(key, np.random.default_rng(1).lognormal(0, 2, N), n)
    sample = design.draw(1, steps=False)
    _, again = sc.next_wave(design, sample, design.population, rng=1, new_numbers=True)
    assert sorted(again.units) == sorted(sample.units)


def retyped(frame, column, change):
    table = frame.columns
    table[column] = change(table[column].astype(object))
    return sc.Population("staff", labels="firm", columns=table)


@pytest.mark.parametrize(
    "change",
    [
        lambda names: names.mask(names.index < 3, names.str.upper()),
        lambda names: names.mask(names.index % 3 > 0, names + "."),
        lambda names: names.str.swapcase(),
    ],
)
def test_strata_keep_last_years_spelling(change):
    expected = wave_after(*first_wave(), THIS, renew=0.2, rng=1)
    with pytest.warns(UserWarning, match="was read as"):
        found = sc.next_wave(*first_wave(), retyped(THIS, "industry", change), renew=0.2, rng=1)
    assert found[0].allocation == expected.design.allocation
    assert labels(*found) == labels(expected.design, expected.sample)
    assert wave_after(*reloaded(*found), THIS).notes_on_the_frames == ()


def test_strata_that_differed_only_in_case_last_year_stay_apart():
    frame = retyped(LAST, "industry", lambda names: np.where(names.index % 2, "a", "A"))
    wave = wave_after(*first_wave(frame=frame), frame)
    assert (wave.design.allocation, wave.notes_on_the_frames) == (wave.earlier.allocation, ())


def test_a_new_stratum_and_a_size_of_zero_are_named():
    frame = retyped(THIS, "industry", lambda names: names.mask(names.index < 3, "Retial"))
    frame = retyped(frame, "staff", lambda staff: staff.mask(staff.index == 9, 0).astype(float))
    new, empty = wave_after(*first_wave(), frame).notes_on_the_frames
    assert "no stratum called 'Retial' (3 units)" in new
    assert f"size is 0 this year for {frame.name(9)}," in empty


@pytest.mark.parametrize("key", ["pareto", "sequential-poisson"])
@pytest.mark.parametrize("grown", [[50], [50, 50], [900, 60, 9]])
def test_a_firm_that_grows_into_certainty_leaves_two_draws_beside_it(key, grown):
    table = pd.DataFrame({"firm": range(48), "staff": 1.0, "industry": ["a"] * 8 + ["b"] * 40})
    last = sc.Population("staff", labels="firm", columns=table)
    old = first_wave(key, last, 12, strata="industry", allocation={"a": 2, "b": 10})
    table.loc[: len(grown) - 1, "staff"] = grown
    design, sample = sc.next_wave(*old, table, rng=1)
    assert design.n == 12
    assert np.count_nonzero(design.target[sample.units[sample.units < 8]] < 1) == 2
    assert design.estimate(sample, y=sample.units**2).variance > 0
