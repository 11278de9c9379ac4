"""Distributions for θ, the ratio of the means, over arrays of datasets. Internal."""
