"""A stand-in for a dear model: a Gaussian process through the runs made so far.

The outputs share one kernel, a plane plus a Matérn 3/2 term with a length for each unknown. Their errors at a point
have the covariance variance(x)·`correlation`, so the stand-in also says how far it can be trusted.
"""

import numpy as np

from pilefem.results.fields import Array

RUN_NOISE = 0.002  # of a load: the dear model's numerical error
_SLOPE = 0.3  # the usual change of an output per unit of an unknown
_BEND, _LENGTH = 0.2, 2.5  # the Matérn term's size and lengths, before the runs say otherwise
_INDEPENDENT_OUTPUTS = 3  # the points of a curve move together, and count as so many


class Emulator:
    """`values` [run, output] were found at `points` [run, unknown], each within `errors` [run].

    `units` are the unknowns' natural steps.
    """

    def __init__(self, points: Array, values: Array, errors: Array, units: Array) -> None:
        from scipy.optimize import minimize

        self.points, self._units, self._errors = points, units, errors
        self._centre, self._mean = points.mean(axis=0), values.mean(axis=0)
        self._values = values - self._mean
        self._believed = np.log([_BEND, *[_LENGTH] * len(units)])
        bounds = [(at - 2.5, at + 3) for at in self._believed]
        self._shape = minimize(self._implausibility, self._believed, method="L-BFGS-B", bounds=bounds, tol=1e-4).x
        self._root = self._inverse_root(points, errors, self._shape)
        self._weights = self._root.T @ self._root @ self._values
        # From the runs less their noise, and from two imaginary runs whose errors are a shift and a tilt.
        kernel, along = self._kernel(points, points, self._shape), np.linspace(-1, 1, values.shape[1])
        seen, runs = self._weights.T @ kernel @ self._weights, np.trace(self._root @ kernel @ self._root.T)
        self.correlation: Array = (seen + 2 * (0.7 + 0.3 * np.outer(along, along))) / (runs + 1)

    def predict(self, x: Array) -> tuple[Array, Array]:
        """The outputs [point, output], and the variance [point]."""
        between = self._kernel(x, self.points, self._shape)
        return self._mean + between @ self._weights, self._variance(x, between @ self._root.T)

    def variance_after(self, x: Array, planned: Array) -> Array:
        """The variance that would be left at x, were the planned runs made too."""
        points = np.vstack([self.points, planned])
        root = self._inverse_root(points, np.append(self._errors, [self._errors.min()] * len(planned)), self._shape)
        return self._variance(x, self._kernel(x, points, self._shape) @ root.T)

    def _variance(self, x: Array, explained: Array) -> Array:
        whole = 1 + _SLOPE**2 * (((x - self._centre) / self._units) ** 2).sum(axis=1) + np.exp(2 * self._shape[0])
        return np.asarray(np.maximum(whole - (explained**2).sum(axis=1), 0))

    def _kernel(self, a: Array, b: Array, shape: Array) -> Array:
        from scipy.spatial.distance import cdist

        a, b, lengths = (a - self._centre) / self._units, (b - self._centre) / self._units, np.exp(shape[1:])
        r = np.sqrt(3) * cdist(a / lengths, b / lengths)
        return np.asarray(1 + _SLOPE**2 * a @ b.T + (1 + r) * np.exp(2 * shape[0] - r))

    def _inverse_root(self, points: Array, errors: Array, shape: Array) -> Array:
        return np.asarray(np.linalg.inv(np.linalg.cholesky(self._kernel(points, points, shape) + np.diag(errors**2))))

    def _implausibility(self, shape: Array) -> float:
        """Minus the log posterior of the kernel's size and lengths."""
        root = self._inverse_root(self.points, self._errors, shape)
        per_output = ((root @ self._values) ** 2).sum(axis=0).mean() / 2 - np.log(np.diag(root)).sum()
        return float(_INDEPENDENT_OUTPUTS * per_output + ((shape - self._believed) ** 2).sum() / 2)
