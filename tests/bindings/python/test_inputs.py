"""What the package takes, and what it refuses."""

import pickle
import warnings

import numpy as np
import scipy.sparse as sp
import spica
from problems import assert_close, check, laplacian, random, saddle
from spica import _arrays
from tap import run_module

A = saddle(6, 4)
X = random(40)
B = A @ X


def test_every_format_as_array_and_as_matrix():
    for form in ["csc", "csr", "coo", "lil", "dok", "dia", "bsr"]:
        for a in [A.asformat(form), sp.csc_matrix(A).asformat(form)]:
            assert_close(spica.solve(a, B), X)


def test_one_triangle():
    for triangle, part in [("lower", sp.tril(A)), ("upper", sp.triu(A)), ("either", sp.triu(A))]:
        for a in [part.tocsc(), part.tocsr(), part.tocoo(), part.tobsr(blocksize=(1, 1))]:
            assert_close(spica.solve(a, B, triangle=triangle), X)
    blocks = sp.tril(A).tobsr(blocksize=(4, 4))
    assert_close(spica.solve(blocks, B, triangle="lower"), X)


def test_a_half_is_read_from_a_full_matrix_and_an_empty_one_warns():
    lopsided = sp.tril(A) + 3 * sp.triu(A, 1)
    for form in ["csc", "csr", "coo", "bsr"]:
        f = spica.factor(lopsided.asformat(form), triangle="lower")
        f.refactor(2 * lopsided.asformat(form))
        assert_close(f.solve(B), X / 2)
        assert_close(spica.solve(lopsided.T.asformat(form), B, triangle="upper"), X)
    with check.assertWarnsRegex(spica.TriangleWarning, "only the diagonal"):
        assert_close(spica.solve(sp.tril(laplacian(2)), [4] * 4, triangle="upper"), np.ones(4))


def test_duplicates_are_summed_and_the_input_is_left_alone():
    coo = A.tocoo()
    rows, columns = np.tile(coo.row[::-1], 2), np.tile(coo.col[::-1], 2)
    halves = sp.coo_array((np.tile(coo.data[::-1] / 2, 2), (rows, columns)))
    for array in [halves.row, halves.col, halves.data]:
        array.flags.writeable = False
    b = B.copy()
    assert_close(spica.solve(halves, b), X)
    assert np.array_equal(b, B)


def test_no_copy_is_made_where_the_layout_allows():
    wide = A.copy()
    wide.indices, wide.indptr = A.indices.astype(np.int64), A.indptr.astype(np.int64)
    for a in [A, wide, A.tocsr(), A.tocoo()]:
        view = _arrays.view(a, "both")
        own = [a.row, a.col] if a.format == "coo" else [a.indices, a.indptr]
        assert view.values is a.data
        assert {id(view.rows), id(view.columns)} == set(map(id, own))
        assert_close(spica.solve(a, B), X)
    b = np.asfortranarray(random(40, 3))
    assert _arrays.block("b", b, 40) is b


def test_other_types_and_layouts_are_converted():
    for kind in [np.int8, np.float32, np.longdouble]:
        assert_close(spica.solve(A.astype(kind), B), X)
    x = random(40, 6)
    f = spica.factor(A)
    assert_close(f.solve(A @ x), x)
    assert_close(f.solve((A @ x)[:, ::2]), x[:, ::2])
    assert_close(f.solve(list(B)), X)
    assert_close(f.solve(B.astype(">f8")), X)
    assert f.solve(np.empty((40, 0))).shape == (40, 0)


def test_an_empty_system():
    f = spica.factor(sp.csc_array((0, 0)))
    assert f.solve([]).shape == (0,) and f.inertia == (0, 0, 0) and f.L().shape == (0, 0)


def test_wrong_arguments():
    for error, text, call in [
        (TypeError, "sparse", lambda: spica.factor(A.toarray())),
        (TypeError, "real", lambda: spica.factor(A * 1j)),
        (TypeError, "real", lambda: spica.solve(A, B * 1j)),
        (TypeError, "dense", lambda: spica.solve(A, A)),
        (spica.ArgumentError, "square", lambda: spica.factor(A[:, :5])),
        (spica.ArgumentError, "shape", lambda: spica.solve(A, B[1:])),
        (spica.ArgumentError, "did you mean workers", lambda: spica.factor(A, wrokers=2)),
        (spica.ArgumentError, "amd", lambda: spica.factor(A, ordering="best")),
        (spica.ArgumentError, "lower", lambda: spica.factor(A, triangle="left")),
        (spica.ArgumentError, "new analysis", lambda: spica.factor(A).set_options(tile=8)),
        (spica.InputError, "set triangle to lower", lambda: spica.factor(sp.tril(A))),
        (spica.InputError, "range", lambda: spica.factor(A, order=[2**32] * 40)),
        (spica.InputError, "integers", lambda: spica.factor(A, schur=[0.5])),
        (spica.InputError, "NaN", lambda: spica.factor(A * np.nan)),
        (spica.InputError, "finite", lambda: spica.solve(A, B * np.inf)),
    ]:
        check.assertRaisesRegex(error, text, call)


def test_damaged_arrays_are_refused():
    for form, name, damage in [
        ("csc", "indptr", lambda x: x[:-1]),
        ("csc", "indptr", lambda x: x * 1000),
        ("csc", "indptr", lambda x: np.r_[0, 10**6, x[2:]]),
        ("csr", "indices", lambda x: x + 1000),
        ("csr", "data", lambda x: x[:-1]),
        ("coo", "col", lambda x: x[:-1]),
        ("dia", "offsets", lambda x: x[:-1]),
        ("lil", "rows", lambda x: x[:-1]),
    ]:
        a = A.asformat(form).copy()
        setattr(a, name, damage(getattr(a, name)))
        for triangle in ["both", "lower"]:
            check.assertRaises(spica.InputError, spica.factor, a, triangle=triangle)


def test_numerical_failures_are_linear_algebra_errors():
    with check.assertRaises(spica.NotDefiniteError) as caught:
        spica.factor(sp.diags([1.0, 2.0, -3.0]), kind="spd")
    assert isinstance(caught.exception, np.linalg.LinAlgError)
    assert pickle.loads(pickle.dumps(caught.exception)).column == 2
    with check.assertRaises(spica.AccuracyError) as caught:
        spica.solve(A, B, accuracy=0, refine=0)
    assert_close(caught.exception.x, X)
    check.assertRaises(OverflowError, spica.solve, sp.diags([1e-300]), [1e300])
    check.assertRaises(MemoryError, spica.factor, laplacian(100), memory_limit=1)


def test_a_singular_matrix_warns_at_the_callers_line():
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        f = spica.factor(sp.csc_array(np.ones((2, 2))))
        assert_close(f.solve([2, 2]).sum(), 2.0)
    assert [(w.category, w.filename) for w in seen] == [(spica.SingularWarning, __file__)] * 2
    assert f.inertia == (1, 0, 1)
    check.assertRaises(spica.InconsistentError, f.solve, [1, 2])


if __name__ == "__main__":
    run_module(globals())
