from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Reals: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.signedinteger[Any]]
_Progress: TypeAlias = Callable[[str, float], object] | None

# n, layout, triangle, rows, columns and values, as in spica_matrix.
_Matrix: TypeAlias = tuple[int, int, int, _Indices, _Indices, _Reals]

# The result of analyse(), and the callback.
_Handle: TypeAlias = tuple[object, _Progress]

version: str

def analyse(
    a: _Matrix,
    options: list[tuple[str, str]],
    order: NDArray[np.int32] | None,
    schur: NDArray[np.int32] | None,
    progress: _Progress,
    /,
) -> object: ...
def factorize(factor: _Handle, a: _Matrix, /) -> None: ...

# Part -1 is spica_solve(), and part -2 spica_apply_inverse().
def solve(factor: _Handle, part: int, count: int, b: _Reals, x: _Reals, /) -> None: ...
def close_factor(factor: _Handle, /) -> None: ...
def set_option(factor: _Handle, name: str, value: str, /) -> None: ...

# Without a factor, of the system.
def statistic(name: str, factor: _Handle = ..., /) -> str: ...

# The name, the type and the scope.
def describe_statistic(index: int, /) -> tuple[str, str, int] | None: ...
def inertia(factor: _Handle, /) -> tuple[int, int, int]: ...
def determinant(factor: _Handle, /) -> tuple[float, float]: ...
def condition(factor: _Handle, /) -> float: ...
def scaling(factor: _Handle, scale: _Reals, /) -> None: ...
def inverse_diagonal(factor: _Handle, diagonal: _Reals, /) -> None: ...
def inverse_entries(factor: _Handle, where: _Matrix, values: _Reals, /) -> None: ...

# Returns the dimension, and writes the basis if that is `count`.
def null_space(factor: _Handle, count: int, basis: _Reals, /) -> int: ...

# Writes the offsets, and the rest if it fits.
def export_piece(
    factor: _Handle,
    piece: int,
    offsets: NDArray[np.int64],
    rows: NDArray[np.int32],
    values: _Reals,
    /,
) -> None: ...
def schur_complement(factor: _Handle, c: _Reals, /) -> None: ...
def condense(factor: _Handle, count: int, b: _Reals, g: _Reals, /) -> None: ...
def expand(factor: _Handle, count: int, b: _Reals, y: _Reals, x: _Reals, /) -> None: ...
