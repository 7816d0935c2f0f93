"""Everything that a seed decides, in a form that can be stored and compared."""

import hashlib
import inspect

import sampling_core as sc

SEEDS = (0, 1, 7, 2026)
EVEN = [10, 11, 12, 10, 11, 12, 10]


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def designs(key):
    for name, n in (("book-4", 2), ("book-9", 3), ("bueno-10", 4), ("mu284", 40), (EVEN, 2)):
        try:
            yield sc.design(key, sc.example(name) if isinstance(name, str) else name, n)
        except sc.SamplingError:
            continue


def samples(key):
    return [
        " ".join(map(str, units))
        if len(units := d.draw(seed).units.tolist()) < 9
        else digest(units)
        for d in designs(key)
        for seed in SEEDS
    ]


def populations():
    made = {
        f"{shape} {seed}": sc.generate_population(500, shape=shape, skew=skew, seed=seed)
        for shape in ("lognormal", "gamma", "pareto", "uniform")
        for seed, skew in ((1, 0.8), (9, 1.7))
    }
    made["modelled"] = sc.Population(range(1, 50)).with_modelled_y()
    names = ["book-4", "book-9", "bueno-10", "mu284", *(f"bueno-study-{k}" for k in range(1, 14))]
    made |= {name: sc.example(name) for name in names}
    # Ten digits, because a power may round differently on another processor.
    return {
        name: digest([[f"{value:.10g}" for value in values] for values in (p.size, p.y)])
        for name, p in made.items()
    }


def questions(key, ask):
    small = [d for d in designs(key) if len(d.population) < 10][:2]
    return [
        {q.kind: f"{q.step} {q.written_answer}" for q in ask(d, d.draw(seed), seed)}
        for d in small
        for seed in SEEDS[:3]
    ]


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def figures(design, sample):
    """The estimate and the table's weights."""
    found, table = design.estimate(sample, rng=1), design.table(sample)
    return {
        "estimator": [found.estimator, found.variance_estimator, found.degrees_of_freedom],
        "columns": list(table.columns),
        "numbers": [found.total, found.variance, *table["pi"], *table["weight"]],
    }
