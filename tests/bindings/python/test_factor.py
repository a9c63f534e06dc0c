"""What a factor gives, against dense NumPy."""

import numpy as np
import scipy.sparse as sp
import spica
from problems import assert_close, check, laplacian, random, saddle
from scipy.sparse.linalg import LinearOperator, cg, eigsh
from tap import run_module

DEFINITE, INDEFINITE = laplacian(7), saddle(6, 5)


def test_inertia_determinant_and_condition():
    for a, inertia in [(DEFINITE, (49, 0, 0)), (INDEFINITE, (36, 5, 0))]:
        f = spica.factor(a)
        assert f.inertia == inertia
        assert_close(f.slogdet(), tuple(np.linalg.slogdet(a.toarray())))
        assert 1 / 3 < f.condition() / np.linalg.cond(a.toarray(), 1) < 1 + 1e-10


def test_refactor_and_recover():
    f, b = spica.factor(DEFINITE, kind="spd"), random(49)
    x = f.solve(b)
    check.assertRaises(spica.NotDefiniteError, f.refactor, -DEFINITE)
    check.assertRaises(spica.StateError, f.solve, b)
    check.assertRaises(spica.PatternError, f.refactor, DEFINITE @ DEFINITE)
    f.set_options(kind="auto")
    f.refactor(sp.tril(-2 * DEFINITE), triangle="lower")
    assert f.inertia.negative == 49
    assert_close(f.solve(b), -x / 2)


def test_statistics():
    f = spica.factor(DEFINITE, order=range(49), profile=True)
    statistics = f.statistics
    assert (statistics["n"], statistics["kind"], statistics["ordering"]) == (49, "spd", "given")
    assert statistics["task_s"] > 0 and "backward_error" not in statistics
    f.solve(random(49))
    assert dict(statistics)["backward_error"] < 1e-15
    assert spica.info()["version"] == spica.__version__ and spica.info()["cores"] >= 1


def test_it_is_a_linear_operator():
    f, x = spica.factor(INDEFINITE), random(41, 2)
    assert isinstance(f, LinearOperator)
    for inverse in [f, f.T, f.H]:
        assert_close(inverse @ (INDEFINITE @ x), x)
        assert_close(inverse @ (INDEFINITE @ x[:, 0]), x[:, 0])
    steps = []
    cg(DEFINITE, random(49), M=spica.factor(DEFINITE), atol=0, callback=steps.append)
    assert 1 <= len(steps) <= 2


def test_shift_and_invert():
    shift, every = 0.7, np.linalg.eigvalsh(INDEFINITE.toarray())
    f = spica.factor(INDEFINITE - shift * sp.eye(41))
    found = eigsh(INDEFINITE, 4, sigma=shift, OPinv=f, return_eigenvectors=False)
    assert_close(np.sort(found), np.sort(sorted(every, key=lambda e: abs(e - shift))[:4]))
    assert f.inertia.negative == np.sum(every < shift)


def test_the_pieces_multiply_out():
    for a in [DEFINITE, INDEFINITE]:
        f, b = spica.factor(a), random(a.shape[0])
        ps = f.P() @ np.diag(f.scaling())
        assert_close((f.L() @ f.D() @ f.L().T).toarray(), ps @ a.toarray() @ ps.T)
        x = f.solve_part(f.solve_part(f.solve_part(b, "forward"), "diagonal"), "backward")
        assert_close(a @ x, b)


def test_the_selected_inverse():
    f, inverse = spica.factor(DEFINITE), np.linalg.inv(DEFINITE.toarray())
    assert_close(f.inverse_diagonal(), np.diag(inverse))
    twice = sp.coo_array(([1, 1], ([1, 1], [0, 0])), shape=(49, 49))
    for where in [DEFINITE, sp.triu(DEFINITE).tocsr(), twice]:
        assert_close(f.inverse_entries(where).toarray(), inverse * (where.toarray() != 0))
    check.assertRaises(spica.StateError, spica.factor(INDEFINITE).inverse_diagonal)


def test_a_schur_complement():
    kept = [9, 2, 30]
    for a in [DEFINITE, INDEFINITE]:
        f, x = spica.factor(a, schur=kept), random(a.shape[0], 2)
        c = f.schur_complement()
        assert_close(c, np.linalg.inv(np.linalg.inv(a.toarray())[np.ix_(kept, kept)]))
        assert_close(f.expand(a @ x, np.linalg.solve(c, f.condense(a @ x))), x)
        check.assertRaises(spica.ArgumentError, f.expand, x, x[:3, 0])
        check.assertRaises(spica.StateError, f.solve, x)


def test_a_closed_factor_refuses():
    with spica.factor(DEFINITE) as f:
        assert f.inertia.positive == 49
    check.assertRaisesRegex(spica.StateError, "closed", f.solve, random(49))
    f.close()


if __name__ == "__main__":
    run_module(globals())
