"""A program written against Spica 0.1, which uses every public name and argument of the package."""

import warnings

import numpy as np
import spica
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_raises
from scipy.sparse import csc_array, csr_matrix, tril, triu
from scipy.sparse.linalg import LinearOperator
from tap import run_module

DENSE = np.array([[4.0, 1, 0], [1, 4, 1], [0, 1, 4]])
A = csc_array(DENSE)
X = np.array([1.0, 2, 3])
B = DENSE @ X
SINGULAR = csc_array(np.ones((2, 2)))


def test_solve():
    phases = set()
    x = spica.solve(
        A=A,
        b=B,
        triangle="both",
        order=[2, 1, 0],
        progress=lambda phase, done: phases.add(phase),
        kind="spd",
        workers=1,
        threshold=0.1,
        check=True,
    )
    assert_allclose(x, X)
    assert {"analyse", "factor"} <= phases
    for layout in ("csc", "csr", "coo", "bsr", "dia", "dok", "lil"):
        assert_allclose(spica.solve(A.asformat(layout), B), X)
    assert_allclose(spica.solve(csr_matrix(A), DENSE), np.eye(3), atol=1e-14)
    for triangle, part in (("lower", tril(A)), ("upper", triu(A)), ("either", triu(A))):
        assert_allclose(spica.solve(part, B, triangle=triangle), X)


def test_factor():
    for make in (spica.factor, spica.Factor):
        with make(A=A, triangle="both", order=[2, 1, 0], schur=None, progress=None, tile=8) as f:
            assert isinstance(f, spica.Factor) and isinstance(f, LinearOperator)
            assert f.shape == (3, 3) and f.dtype == np.float64
            for x in (f.solve(b=B), f @ B, f.T @ B, f.H @ B):
                assert_allclose(x, X)
            y = f.solve_part(b=B, part="forward")
            assert_allclose(f.solve_part(f.solve_part(y, "diagonal"), "backward"), X)
            f.set_options(kind="indefinite")
            f.refactor(A=tril(-A), triangle="lower")
            assert f.inertia == spica.Inertia(positive=0, negative=3, zero=0) == (0, 3, 0)
            assert dict(f.statistics)["kind"] == "indefinite" and f.statistics["n"] == 3
        assert_raises(spica.StateError, f.solve, B)


def test_extracts():
    f = spica.factor(A)
    inverse = np.linalg.inv(DENSE)
    assert_allclose(f.slogdet(), (1, np.log(56)))
    assert 1 < f.condition() < 3
    assert_allclose(f.inverse_diagonal(), inverse.diagonal())
    assert_allclose(f.inverse_entries(where=A).toarray(), inverse * (DENSE != 0))
    left = f.P().toarray() * f.scaling()
    assert_allclose((f.L() @ f.D() @ f.L().T).toarray(), left @ DENSE @ left.T, atol=1e-14)
    f.close()
    assert_raises(spica.StateError, f.condition)


def test_schur():
    f = spica.factor(A, schur=[2])
    x2 = np.linalg.solve(f.schur_complement(), f.condense(b=B))
    assert_allclose(f.expand(b=B, x2=x2), X)


def test_info():
    assert spica.info()["version"] == spica.__version__


def test_classes():
    bases = {
        "SpicaError": [Exception],
        "ArgumentError": [spica.SpicaError, ValueError],
        "InputError": [spica.SpicaError, ValueError],
        "PatternError": [spica.InputError],
        "StateError": [spica.SpicaError, RuntimeError],
        "OutOfMemoryError": [spica.SpicaError, MemoryError],
        "ResourceError": [spica.SpicaError, RuntimeError],
        "NotDefiniteError": [spica.SpicaError, LinAlgError],
        "NotFiniteError": [spica.SpicaError, LinAlgError, OverflowError],
        "AccuracyError": [spica.SpicaError, LinAlgError],
        "InconsistentError": [spica.SpicaError, LinAlgError],
        "SpicaWarning": [RuntimeWarning],
        "SingularWarning": [spica.SpicaWarning],
        "PerturbedWarning": [spica.SpicaWarning],
    }
    for name, parents in bases.items():
        assert all(issubclass(getattr(spica, name), parent) for parent in parents), name
    assert {*bases, "Factor", "Inertia", "factor", "info", "solve"} <= set(spica.__all__)


def test_errors():
    assert_raises(spica.ArgumentError, spica.factor, A, kind="purple")
    assert_raises(spica.InputError, spica.factor, A * np.nan)
    assert_raises(spica.PatternError, spica.factor(A).refactor, csc_array(DENSE + 1))
    with assert_raises(spica.NotDefiniteError) as caught:
        spica.factor(csc_array(np.diag([1.0, -1])), kind="spd")
    assert caught.exception.column == 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert_raises(spica.InconsistentError, spica.solve, SINGULAR, [1, 2])
        with assert_raises(spica.AccuracyError) as caught:
            spica.solve(
                A / 64,
                B,
                kind="indefinite",
                pivoting="static",
                perturbation=1,
                scaling="none",
                refine=0,
            )
        assert caught.exception.x.shape == (3,)


def test_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_raises(spica.SingularWarning, spica.factor, SINGULAR)
        assert_raises(spica.PerturbedWarning, spica.factor, SINGULAR, pivoting="static")


run_module(globals())
