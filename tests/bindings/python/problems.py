"""Matrices and checks that the package's tests share."""

import unittest

import numpy as np
import scipy.sparse as sp

check = unittest.TestCase()


def laplacian(side, dimensions=2):
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    a = line
    for _ in range(dimensions - 1):
        a = sp.kronsum(a, line)
    return sp.csc_array(a)


def saddle(side, constraints):
    """Its inertia is (side^2, constraints, 0)."""
    b = sp.eye(constraints, side**2) + 2 * sp.eye(constraints, side**2, k=3)
    return sp.csc_array(sp.bmat([[laplacian(side), b.T], [b, None]]))


def random(*shape):
    return np.random.default_rng(7).standard_normal(shape)


def assert_close(got, expected):
    assert np.shape(got) == np.shape(expected), (np.shape(got), np.shape(expected))
    np.testing.assert_allclose(got, expected, rtol=0, atol=1e-11 * np.abs(expected).max(initial=0))
