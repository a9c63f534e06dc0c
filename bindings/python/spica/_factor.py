"""The factor, and the two functions that make one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array
from scipy.sparse.linalg import LinearOperator

from . import _native
from ._arrays import Reals, Sparse, Triangle, block, choice, positions, variables, view
from ._errors import AccuracyError, ArgumentError
from ._statistics import Statistics

if TYPE_CHECKING:
    Operator = LinearOperator[np.float64]
else:
    Operator = LinearOperator

Option: TypeAlias = str | float | bool
Progress: TypeAlias = Callable[[str, float], object]

# In the order of spica_part and spica_piece.
PARTS = ("forward", "diagonal", "backward")
PIECES = ("L", "D", "P")
WHOLE_SOLVE, APPLY_INVERSE = -1, -2


class Inertia(NamedTuple):
    """The numbers of eigenvalues of each sign."""

    positive: int
    negative: int
    zero: int


def option_text(value: Option) -> str:
    if isinstance(value, bool | np.bool_):
        return "on" if value else "off"
    return str(value)


def solution(rows: int, b: Reals, compute: Callable[[int, Reals], None]) -> Reals:
    """A new array with as many columns as b, filled by compute(columns, array)."""
    x = np.empty((rows, *b.shape[1:]), order="F")
    try:
        compute(b.shape[1] if b.ndim == 2 else 1, x)
    except AccuracyError as error:
        error.x = x
        raise
    return x


class Factor(Operator):
    """A factorization of A, made by factor(). As a LinearOperator it is the inverse of A.

    If A is singular, it is the inverse of a matrix with tiny eigenvalues for zeros, as shift-invert
    eigensolvers need. solve() gives a solution of modest size instead.

    Threads may solve with it at once; refactor(), set_options() and close() wait their turn.
    """

    def __init__(
        self,
        A: Sparse,
        *,
        triangle: Triangle = "both",
        order: ArrayLike | None = None,
        schur: ArrayLike | None = None,
        progress: Progress | None = None,
        **options: Option,
    ) -> None:
        a = view(A, triangle)
        kept = variables("schur", schur, a.n)
        texts = [(name, option_text(value)) for name, value in options.items()]
        analysed = _native.analyse(a, texts, variables("order", order, a.n), kept, progress)
        self._handle = (analysed, progress)
        self._triangle = triangle
        self._n = a.n
        self._m = 0 if kept is None else len(kept)
        super().__init__(np.dtype(np.float64), (a.n, a.n))  # type: ignore[call-arg]
        _native.factorize(self._handle, a)

    def refactor(self, A: Sparse, *, triangle: Triangle | None = None) -> None:
        """Factors new values, in the first matrix's pattern and by default its triangle.

        If the factorization fails, the factor is empty until another succeeds.
        """
        _native.factorize(self._handle, view(A, triangle or self._triangle))

    def solve(self, b: ArrayLike) -> Reals:
        """Solves A x = b, with refinement. x has the shape of b: (n,) or (n, k)."""
        return self._solve(WHOLE_SOLVE, b)

    def solve_part(self, b: ArrayLike, part: Literal["forward", "diagonal", "backward"]) -> Reals:
        """Applies F^-1, D^-1 or F^-T alone, where A = F D F^T and F = S^-1 P^T L."""
        return self._solve(choice("part", part, PARTS), b)

    def set_options(self, **options: Option) -> None:
        """Changes options for later calls. Those of the analysis are refused."""
        for name, value in options.items():
            _native.set_option(self._handle, name, option_text(value))

    def close(self) -> None:
        """Frees the factorization now, rather than with the last reference to it."""
        _native.close_factor(self._handle)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def inertia(self) -> Inertia:
        """The numbers of positive, negative and zero eigenvalues of A."""
        return Inertia(*_native.inertia(self._handle))

    @property
    def statistics(self) -> Mapping[str, Any]:
        """Those of the analysis, the factorization and the latest solve, by name."""
        return Statistics(self._handle)

    def slogdet(self) -> tuple[float, float]:
        """The sign of det A and the logarithm of its magnitude, as numpy.linalg.slogdet."""
        return _native.determinant(self._handle)

    def condition(self) -> float:
        """An estimate of the condition number in the 1-norm; infinite if A is singular."""
        return _native.condition(self._handle)

    def null_space(self) -> Reals:
        """An orthonormal basis of the null space of A, with a column for each zero eigenvalue."""
        count = 0
        while True:
            basis = np.empty((self._n, count), order="F")
            count = _native.null_space(self._handle, count, basis)
            if count == basis.shape[1]:
                return basis

    def inverse_diagonal(self) -> Reals:
        """The diagonal of the inverse of A, from a Cholesky factor."""
        diagonal = np.empty(self._n)
        _native.inverse_diagonal(self._handle, diagonal)
        return diagonal

    def inverse_entries(self, where: Sparse) -> csc_array[np.float64]:
        """The inverse of A at the entries that `where` stores, from a Cholesky factor.

        They must lie in A's pattern or on the diagonal.
        """
        pattern = view(where, "either")
        values = np.empty_like(pattern.values)
        _native.inverse_entries(self._handle, pattern, values)
        rows, columns = positions(pattern)
        _, once = np.unique(columns.astype(np.int64) * self._n + rows, return_index=True)
        return csc_array((values[once], (rows[once], columns[once])), shape=(self._n, self._n))

    def L(self) -> csc_array[np.float64]:
        """L of P S A S P^T = L D L^T, with the zeros that its supernodes store."""
        return self._export("L")

    def D(self) -> csc_array[np.float64]:
        """D, of 1x1 and 2x2 blocks. For Cholesky it is the identity."""
        return self._export("D")

    def P(self) -> csc_array[np.float64]:
        """The permutation P."""
        return self._export("P")

    def scaling(self) -> Reals:
        """The diagonal of S."""
        scale = np.empty(self._n)
        _native.scaling(self._handle, scale)
        return scale

    def schur_complement(self) -> Reals:
        """C = A22 - A21 A11^-1 A12, where block 2 is the variables in `schur`, in that order."""
        c = np.empty((self._m, self._m), order="F")
        _native.schur_complement(self._handle, c)
        return c

    def condense(self, b: ArrayLike) -> Reals:
        """g = b2 - A21 A11^-1 b1, so that C x2 = g."""
        rhs = block("b", b, self._n)
        return solution(self._m, rhs, lambda k, g: _native.condense(self._handle, k, rhs, g))

    def expand(self, b: ArrayLike, x2: ArrayLike) -> Reals:
        """All of x, from the solution of C x2 = g."""
        rhs, y = block("b", b, self._n), block("x2", x2, self._m)
        if rhs.shape[1:] != y.shape[1:]:
            raise ArgumentError(f"b has shape {rhs.shape}, but x2 has {y.shape}")
        return solution(self._n, rhs, lambda k, x: _native.expand(self._handle, k, rhs, y, x))

    def _solve(self, part: int, b: ArrayLike) -> Reals:
        rhs = block("b", b, self._n)
        return solution(self._n, rhs, lambda k, x: _native.solve(self._handle, part, k, rhs, x))

    def _export(self, piece: str) -> csc_array[np.float64]:
        offsets = np.zeros(self._n + 1, np.int64)
        while True:
            rows, values = np.empty(offsets[-1], np.int32), np.empty(offsets[-1])
            _native.export_piece(self._handle, PIECES.index(piece), offsets, rows, values)
            if offsets[-1] == len(rows):
                break
        # SciPy would widen the rows to match 64-bit offsets.
        narrow = offsets.astype(np.int32) if len(rows) <= np.iinfo(np.int32).max else offsets
        return csc_array((values, rows, narrow), shape=(self._n, self._n))

    def _matvec(self, x: ArrayLike) -> Reals:
        return self._solve(APPLY_INVERSE, x)

    def _matmat(self, X: ArrayLike) -> Reals:
        return self._solve(APPLY_INVERSE, X)

    def _adjoint(self) -> Self:
        return self

    def _transpose(self) -> Self:
        return self


def factor(
    A: Sparse,
    *,
    triangle: Triangle = "both",
    order: ArrayLike | None = None,
    schur: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: Option,
) -> Factor:
    """Analyses and factors a real symmetric SciPy sparse array or matrix, of any format.

    triangle: which half of A to read; with "either", each entry also stands for its mirror image.
    order: the variables in the order to eliminate them, in place of the option `ordering`.
    schur: variables to keep back, for a Schur complement.
    progress: called with the phase and the fraction done. It cancels by raising.
    options: the library's, such as kind="spd" or workers=4.
    """
    return Factor(A, triangle=triangle, order=order, schur=schur, progress=progress, **options)


def solve(
    A: Sparse,
    b: ArrayLike,
    *,
    triangle: Triangle = "both",
    order: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: Option,
) -> Reals:
    """Solves A x = b. x has the shape of b, (n,) or (n, k); the keywords are those of factor()."""
    with Factor(A, triangle=triangle, order=order, schur=None, progress=progress, **options) as f:
        return f.solve(b)
