"""Statistics by name, from the library's table."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any

from . import _native
from ._errors import StateError

SYSTEM_SCOPE = 0
TYPES: dict[str, Callable[[str], Any]] = {"integer": int, "real": float, "text": str}


def read_table(of_system: bool) -> dict[str, Callable[[str], Any]]:
    rows = iter(map(_native.describe_statistic, count()).__next__, None)
    return {name: TYPES[kind] for name, kind, scope in rows if (scope == SYSTEM_SCOPE) == of_system}


OF_FACTOR = read_table(of_system=False)


class Statistics(Mapping[str, Any]):
    """A live view, which lacks those that the factor cannot give yet.

    Each is read on demand, since factor_digest takes a pass over L.
    """

    def __init__(self, handle: _native._Handle) -> None:
        self._handle = handle

    def __getitem__(self, name: str) -> Any:
        try:
            return OF_FACTOR[name](_native.statistic(name, self._handle))
        except StateError as error:
            raise KeyError(f"{name}: {error}") from None

    def __iter__(self) -> Iterator[str]:
        return (name for name in OF_FACTOR if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))


def info() -> dict[str, Any]:
    """Facts about this build and this machine."""
    table = read_table(of_system=True)
    return {name: parse(_native.statistic(name)) for name, parse in table.items()}
