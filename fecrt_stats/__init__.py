"""The statistics of the faecal egg count reduction test (Denwood et al. 2019).

Only the names in `__all__` are public. Efficacies are fractions, and counts are eggs seen.
"""

from .analysis import analyse, analyse_summary, classify, compare, compare_groups
from .classes import CLASSES, TYPOLOGIES
from .datasets import Counts, KnownSummary
from .hypothesis import Hypothesis, Preset, preset, presets
from .methods import METHODS, PUBLISHED_METHODS
from .results import Comparison, Result

__all__ = [
    "CLASSES",
    "METHODS",
    "PUBLISHED_METHODS",
    "TYPOLOGIES",
    "Comparison",
    "Counts",
    "Hypothesis",
    "KnownSummary",
    "Preset",
    "Result",
    "analyse",
    "analyse_summary",
    "classify",
    "compare",
    "compare_groups",
    "preset",
    "presets",
]
