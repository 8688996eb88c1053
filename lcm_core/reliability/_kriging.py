"""Kriging with a Gaussian correlation, tuned by cross-validation (FAA report, Eqs. 1 to 7)."""

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.spatial.distance import cdist

from lcm_core._arrays import Array

_NUGGET = 1e-9
_LENGTHS = np.geomspace(0.5, 12, 12)  # correlation lengths over √dimension, in standard deviations


class Kriging:
    """A constant or linear trend, plus a process with the correlation exp(−(distance/length)²)."""

    def __init__(self, points: Array, values: Array, length: float, linear: bool) -> None:
        self._points, self._length, self._linear = points, length, linear
        identity = np.eye(len(points))
        factor = np.linalg.cholesky(self._correlation(points) + _NUGGET * identity)
        # `solve_triangular` wakes BLAS's threads at any size, which is slow on a busy machine.
        self._whiten = dtrtri(factor, lower=True)[0]
        self._basis, triangle = np.linalg.qr(self._whiten @ self._trend(points))
        self._unmix = np.linalg.inv(triangle)
        self._coefficients = self._unmix @ (self._basis.T @ (self._whiten @ values))
        residual = self._whiten - self._basis @ (self._basis.T @ self._whiten)
        self._loads = residual.T @ (residual @ values)
        # Every leave-one-out error follows from the one factorisation (Dubrule 1983).
        precisions = (residual**2).sum(axis=0)
        self.left_out_errors = -self._loads / precisions
        self._variance = np.mean(self.left_out_errors**2 * precisions)

    def __call__(self, points: Array) -> Array:
        return self._trend(points) @ self._coefficients + self._correlation(points) @ self._loads

    def sd(self, points: Array) -> Array:
        """The standard deviation of the prediction, scaled to match the leave-one-out errors."""
        known = self._correlation(points) @ self._whiten.T
        trend = self._trend(points) @ self._unmix - known @ self._basis
        share = 1 - np.einsum("ij,ij->i", known, known) + np.einsum("ij,ij->i", trend, trend)
        return np.sqrt(self._variance * np.maximum(share, _NUGGET)) + 1e-150

    def _correlation(self, points: Array) -> Array:
        return np.exp(cdist(points, self._points, "sqeuclidean") / -(self._length**2))

    def _trend(self, points: Array) -> Array:
        ones = np.ones((len(points), 1))
        return np.hstack([ones, points]) if self._linear else ones


def cross_validated(points: Array, values: Array) -> Kriging:
    """The model with the least leave-one-out error, points near g = 0 counting the most."""
    weights = 1 / (1 + (values / (np.std(values) or 1)) ** 2)
    models = (
        Kriging(points, values, length * np.sqrt(points.shape[1]), linear)
        for linear in (True, False)
        for length in _LENGTHS
    )
    return min(models, key=lambda model: weights @ model.left_out_errors**2)
