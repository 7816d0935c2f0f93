"""Sampling with unequal probabilities: procedures, their exact probabilities, and estimation.

>>> import sampling_core as sc
>>> design = sc.design("brewer", sc.example("book-4"), n=2)
>>> design.draw(uniforms=[0.95, 0.13]).units
array([3, 0])
"""

from .approximations import approximate_joint
from .catalogue import procedures
from .design import Design, design
from .errors import BadInput, NotApplicable, SamplingError, TooLarge
from .estimators.estimate import Estimate
from .examples import example
from .examples.generated import generate_population
from .planning.advice import Advice, advise
from .population import Population
from .procedure import Procedure
from .reading.population import read_population
from .results import Probabilities, Sample, Samples
from .simulation.result import Simulation
from .simulation.run import simulate

__all__ = [
    "Advice",
    "BadInput",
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
    "example",
    "generate_population",
    "procedures",
    "read_population",
    "simulate",
]
