"""The Gamma method (Levecke et al.): a gamma distribution with θ̂'s mean and variance."""

from ..distributions.standard import Gamma
from ..summary import Summary
from . import waavp
from .base import Fit, Method, MethodInfo


def fit(s: Summary) -> Fit:
    return Fit(Gamma(shape=1 / s.log_variance, scale=s.ratio * s.log_variance))


METHOD = Method(
    MethodInfo("gamma", "Gamma", "A gamma distribution matched to the ratio (Levecke et al.)."),
    fit,
    waavp.METHOD.obstacles,
)
