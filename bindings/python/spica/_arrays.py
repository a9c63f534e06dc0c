"""SciPy's and NumPy's arrays in the forms that the C API takes, copied only if need be."""

from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import issparse

from ._errors import ArgumentError, InputError, TriangleWarning, warn

Reals: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.signedinteger[Any]]
Triangle: TypeAlias = Literal["lower", "upper", "both", "either"]

# In the order of spica_layout and spica_triangle.
LAYOUTS = ("csc", "csr", "coo")
TRIANGLES = ("lower", "upper", "both", "either")


class Sparse(Protocol):
    """A SciPy sparse array or matrix."""

    @property
    def format(self) -> str: ...

    @property
    def nnz(self) -> int: ...


class View(NamedTuple):
    """A spica_matrix. _native checks the arrays' lengths, and the library their contents."""

    n: int
    layout: int
    triangle: int
    rows: Indices
    columns: Indices
    values: Reals


def choice(what: str, word: str, words: tuple[str, ...]) -> int:
    if word not in words:
        raise ArgumentError(f"{what} cannot be {word!r}; it takes: {', '.join(words)}")
    return words.index(word)


def reals(what: str, given: ArrayLike) -> Reals:
    array = np.asarray(given)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be real, not {array.dtype}")
    return np.require(array, np.float64, ["F", "A"])


def indices(what: str, given: ArrayLike) -> Indices:
    array = np.asarray(given)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise InputError(f"{what} must be a vector of integers")
    return np.require(array, np.int32 if array.dtype == np.int32 else np.int64, ["C", "A"])


def variables(what: str, given: ArrayLike | None, n: int) -> NDArray[np.int32] | None:
    if given is None:
        return None
    array = indices(what, given)
    if np.any((array < 0) | (array >= n)):
        raise InputError(f"{what} has a variable outside the range from 0 to {n - 1}")
    return array.astype(np.int32)


def block(what: str, given: ArrayLike, rows: int) -> Reals:
    """One vector, or several as columns."""
    if issparse(given):
        raise TypeError(f"{what} must be dense; use its toarray()")
    array = reals(what, given)
    if array.ndim not in (1, 2) or len(array) != rows:
        raise ArgumentError(f"{what} has shape {array.shape}, not ({rows},) or ({rows}, k)")
    return array


def triplets(a: Any) -> tuple[Any, Any, Any]:
    """Of a format that has no layout in the C API."""
    # SciPy's conversions trust these lengths.
    if (a.format == "dia" and len(a.offsets) != len(a.data)) or (
        a.format == "lil"
        and (len(a.rows) != a.shape[0] or list(map(len, a.rows)) != list(map(len, a.data)))
    ):
        raise InputError("the matrix's indices and data differ in length")
    coo = a.tocoo()
    return coo.row, coo.col, coo.data


def has_sound_lengths(a: View) -> bool:
    layout = LAYOUTS[a.layout]
    if layout == "coo":
        return len(a.rows) == len(a.columns) == len(a.values)
    offsets, items = (a.columns, a.rows) if layout == "csc" else (a.rows, a.columns)
    return (
        len(offsets) == a.n + 1
        and offsets[0] == 0
        and offsets[-1] <= min(len(items), len(a.values))
        and bool(np.all(offsets[1:] >= offsets[:-1]))
    )


def one_half(a: View) -> View:
    """Leaves out the entries of the other triangle. A damaged view is left for the library."""
    if a.values.ndim != 1 or not has_sound_lengths(a):
        return a
    rows, columns = positions(a)
    triangle = TRIANGLES[a.triangle]
    other = rows < columns if triangle == "lower" else rows > columns
    if not other.any() or min(rows.min(), columns.min()) < 0:
        return a
    values, kept = a.values[: len(rows)], ~other | (np.maximum(rows, columns) >= a.n)
    if values[other].any() and not values[kept & (rows != columns)].any():
        message = f'triangle="{triangle}" leaves only the diagonal: the matrix holds the other one'
        warn(message, TriangleWarning)
    rows, columns = rows[kept].astype(np.int64), columns[kept].astype(np.int64)
    return View(a.n, LAYOUTS.index("coo"), a.triangle, rows, columns, values[kept])


def view(matrix: Sparse, triangle: Triangle) -> View:
    a: Any = matrix
    if not issparse(matrix):
        raise TypeError(f"the matrix must be a SciPy sparse array, not {type(a).__name__}")
    if len(a.shape) != 2 or a.shape[0] != a.shape[1]:
        raise ArgumentError(f"the matrix must be square, but has shape {a.shape}")
    stored = choice("triangle", triangle, TRIANGLES)
    layout = a.format if a.format in LAYOUTS else "coo"
    match a.format:
        case "csc":
            rows, columns, values = a.indices, a.indptr, a.data
        case "csr":
            rows, columns, values = a.indptr, a.indices, a.data
        case "coo":
            rows, columns, values = a.row, a.col, a.data
        case _:
            rows, columns, values = triplets(a)
    rows, columns = (indices("each index array of the matrix", x) for x in (rows, columns))
    if layout == "coo" and rows.dtype != columns.dtype:
        rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    values = reals("the matrix", values)
    whole = View(a.shape[0], LAYOUTS.index(layout), stored, rows, columns, values)
    return one_half(whole) if triangle in ("lower", "upper") else whole


def positions(a: View) -> tuple[Indices, Indices]:
    """The row and column of each entry, of a view whose lengths are sound."""
    layout = LAYOUTS[a.layout]
    if layout == "coo":
        return a.rows, a.columns
    lines = np.repeat(np.arange(a.n), np.diff(a.columns if layout == "csc" else a.rows))
    return (a.rows[: len(lines)], lines) if layout == "csc" else (lines, a.columns[: len(lines)])
