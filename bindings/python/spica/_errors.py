"""The exception or warning for each status of the C API."""

import inspect
import warnings

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import NDArray


class SpicaError(Exception):
    """The base of Spica's exceptions."""


class ArgumentError(SpicaError, ValueError):
    """A wrong shape, or an unknown option or value."""


class InputError(SpicaError, ValueError):
    """A malformed or unsymmetric matrix, or a value that is not finite."""


class PatternError(InputError):
    """An entry that the analysed matrix did not have."""


class StateError(SpicaError, RuntimeError):
    """The factor is empty or closed, or has no such result."""


class OutOfMemoryError(SpicaError, MemoryError):
    """An allocation failed, or memory_limit is too low."""


class ResourceError(SpicaError, RuntimeError):
    """A runtime, a device or a library failed."""


class NotDefiniteError(SpicaError, LinAlgError):
    """Cholesky met a pivot that is not positive, in `column`."""

    column: int


class NotFiniteError(SpicaError, LinAlgError, OverflowError):
    """Finite input gave a factor or a solution that is not finite."""


class AccuracyError(SpicaError, LinAlgError):
    """The backward error stayed above the option `accuracy`. The result is in `x`."""

    x: NDArray[np.float64]


class InconsistentError(SpicaError, LinAlgError):
    """A is singular, and b is not in its range."""


class SpicaWarning(RuntimeWarning):
    """The base of Spica's warnings."""


class SingularWarning(SpicaWarning):
    """A has zero pivots, so a solve gives one of many solutions."""


class PerturbedWarning(SpicaWarning):
    """Static pivoting changed pivots, so the inertia is unsure."""


class IllConditionedWarning(SpicaWarning):
    """A is so nearly singular that its inertia or x is unsure."""


class TriangleWarning(SpicaWarning):
    """The triangle that was asked for is empty, and the other is not."""


WARNINGS = {
    "singular": SingularWarning,
    "perturbed": PerturbedWarning,
    "ill_conditioned": IllConditionedWarning,
}
ERRORS: dict[str, type[SpicaError]] = {
    "bad_argument": ArgumentError,
    "bad_input": InputError,
    "wrong_pattern": PatternError,
    "wrong_state": StateError,
    "out_of_memory": OutOfMemoryError,
    "resource_failure": ResourceError,
    "not_definite": NotDefiniteError,
    "overflow": NotFiniteError,
    "inaccurate": AccuracyError,
    "inconsistent": InconsistentError,
}


def frames_in_package() -> int:
    frame, count = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, count = frame.f_back, count + 1
    return count


def warn(message: str, category: type[SpicaWarning]) -> None:
    """Blames the caller's line."""
    warnings.warn(message, category, stacklevel=frames_in_package())


def report(status: int, name: str, message: str, failed_column: int) -> None:
    """Called by _native for every status but SPICA_OK."""
    if status > 0:
        warn(message, WARNINGS.get(name, SpicaWarning))
        return
    error = ERRORS.get(name, SpicaError)(message)
    if isinstance(error, NotDefiniteError):
        error.column = failed_column
    try:
        raise error
    finally:
        del error  # a cycle through this frame would keep the factor until the next collection
