"""The statistics of the faecal egg count reduction test (Denwood et al. 2019).

Only the names in `__all__` are public. Efficacies are fractions, and counts are eggs seen.
"""

from .analysis import analyse, analyse_summary, classify, compare, compare_groups
from .classes import CLASSES, TYPOLOGIES
from .datasets import Counts, KnownSummary
from .errors import check, error_rates
from .hypothesis import Hypothesis, Preset, preset, presets
from .kernels import warm_up
from .methods import METHODS, PUBLISHED_METHODS
from .planning import Plan, plan
from .population import Population, parasites
from .reading import Group, Question, ReadError, Reading, ReadOptions, read
from .results import Comparison, Result
from .simulation import simulate, simulate_stream

__all__ = [
    "CLASSES",
    "METHODS",
    "PUBLISHED_METHODS",
    "TYPOLOGIES",
    "Comparison",
    "Counts",
    "Group",
    "Hypothesis",
    "KnownSummary",
    "Plan",
    "Population",
    "Preset",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Result",
    "analyse",
    "analyse_summary",
    "check",
    "classify",
    "compare",
    "compare_groups",
    "error_rates",
    "parasites",
    "plan",
    "preset",
    "presets",
    "read",
    "simulate",
    "simulate_stream",
    "warm_up",
]
