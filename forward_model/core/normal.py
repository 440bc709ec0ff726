"""The normal distribution function, compiled."""

from numpy.typing import ArrayLike

from forward_model.core.spec import Array


def normal_cdf(x: ArrayLike, mean: float = 0, sigma: float = 1, cut: float = 0) -> Array:
    """Φ((x - mean)/sigma), renormalised after the probability `cut` is taken off its low end."""
    from forward_model.kernels import normal  # which validation has no need of

    return normal.normal_cdf(x, mean, sigma, cut)
