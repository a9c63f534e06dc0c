"""Singular and nearly singular matrices."""

import warnings

import numpy as np
import scipy
import scipy.sparse as sp
import spica
from problems import assert_close, check, laplacian, random
from scipy.sparse.linalg import eigsh
from tap import run_module

# SciPy 1.10's eigsh loses digits to any huge eigenvalue of the operator, with its own LU too.
KEEPS_DIGITS = np.lib.NumpyVersion(scipy.__version__) >= "1.17.0"


def neumann(side, seed=0):
    """The Laplacian of a grid graph with random weights."""
    weights = sp.tril(laplacian(side), -1).tocsr()
    weights.data *= np.random.default_rng(seed).uniform(0.5, 2, weights.nnz)
    weights = weights + weights.T
    return sp.csc_array(weights - sp.diags(np.ravel(weights.sum(axis=1))))


def quietly_factor(a, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", spica.SpicaWarning)
        return spica.factor(a, **options)


def test_the_null_space_and_the_least_solution_are_numpys():
    a = sp.csc_array(sp.block_diag([neumann(5), neumann(4), laplacian(3)]))
    f, inverse = quietly_factor(a, least_norm=True), np.linalg.pinv(a.toarray(), 1e-12)
    z, b = f.null_space(), a @ random(50, 2)
    assert z.shape == (50, 2)
    assert_close(z @ z.T, np.eye(50) - inverse @ a.toarray())
    with check.assertWarns(spica.SingularWarning):
        assert_close(f.solve(b), inverse @ b)
    check.assertRaises(spica.InconsistentError, f.solve, b[:, 0] + z[:, 0])
    assert spica.factor(laplacian(3)).null_space().shape == (9, 0)


def test_a_shift_may_lie_on_an_eigenvalue():
    for seed in range(8):
        a = neumann(12 + seed, seed)
        n, every = a.shape[0], np.linalg.eigvalsh(a.toarray())
        for shift in [0, every[1], every[n // 2]]:
            f = quietly_factor(a - shift * sp.eye(n))
            with warnings.catch_warnings():
                warnings.simplefilter("error", spica.SpicaWarning)
                found = eigsh(a, 5, sigma=shift, OPinv=f, v0=random(n), return_eigenvectors=False)
            nearest = every[np.argsort(abs(every - shift))[:5]]
            tolerance = 1e-10 if KEEPS_DIGITS else 1e-7 if shift == 0 else 1e-3
            np.testing.assert_allclose(np.sort(found), np.sort(nearest), rtol=0, atol=tolerance)


def test_an_unsure_inertia_warns():
    a = sp.csc_array(np.array([[1, 1], [1, 1 + 2.0**-49]]) * 4 / 3)
    with check.assertWarnsRegex(spica.IllConditionedWarning, "rounding errors"):
        assert spica.factor(a).statistics["inertia_sure"] == 0


if __name__ == "__main__":
    run_module(globals())
