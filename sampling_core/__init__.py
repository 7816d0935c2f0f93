"""Sampling with unequal probabilities: procedures, their exact probabilities, and estimation.

>>> import sampling_core as sc
>>> design = sc.design("brewer", sc.example("book-4"), n=2)
>>> design.draw(uniforms=[0.95, 0.13]).units
array([3, 0])
"""

from .catalogue import procedures
from .designs.constructors import design, two_stage
from .designs.design import Design
from .designs.size_strata import size_strata
from .designs.survey_file.archive import load, save
from .designs.waves.wave import next_wave
from .errors import BadInput, NotApplicable, SamplingError, TooLarge
from .inference.from_table import estimate
from .inference.result import Estimate
from .laws.joint_approximations import approximate_joint
from .planning.advice.search import Advice, advise
from .planning.clusters.plan import ClusterPlan, plan_clusters
from .planning.sample_size import sample_size
from .populations.examples import example
from .populations.examples.generated import generate_population
from .populations.population import Population
from .populations.reading.population import read_population
from .procedure import Procedure
from .schemes.samples import Probabilities, Sample, Samples
from .simulation.result import Simulation
from .simulation.run import simulate

__all__ = [
    "Advice",
    "BadInput",
    "ClusterPlan",
    "Design",
    "Estimate",
    "NotApplicable",
    "Population",
    "Probabilities",
    "Procedure",
    "Sample",
    "Samples",
    "SamplingError",
    "Simulation",
    "TooLarge",
    "advise",
    "approximate_joint",
    "design",
    "estimate",
    "example",
    "generate_population",
    "load",
    "next_wave",
    "plan_clusters",
    "procedures",
    "read_population",
    "sample_size",
    "save",
    "simulate",
    "size_strata",
    "two_stage",
]
