"""Solves large sparse symmetric systems A x = b, by Cholesky or pivoted LDL^T."""

from . import _native
from ._errors import (
    AccuracyError,
    ArgumentError,
    IllConditionedWarning,
    InconsistentError,
    InputError,
    NotDefiniteError,
    NotFiniteError,
    OutOfMemoryError,
    PatternError,
    PerturbedWarning,
    ResourceError,
    SingularWarning,
    SpicaError,
    SpicaWarning,
    StateError,
    TriangleWarning,
)
from ._factor import Factor, Inertia, factor, solve
from ._statistics import info

__version__: str = _native.version

__all__ = [
    "AccuracyError",
    "ArgumentError",
    "Factor",
    "IllConditionedWarning",
    "InconsistentError",
    "Inertia",
    "InputError",
    "NotDefiniteError",
    "NotFiniteError",
    "OutOfMemoryError",
    "PatternError",
    "PerturbedWarning",
    "ResourceError",
    "SingularWarning",
    "SpicaError",
    "SpicaWarning",
    "StateError",
    "TriangleWarning",
    "factor",
    "info",
    "solve",
]

# Tracebacks and pickles then use the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
