"""Results in bulk: the library collects them in a list of its own, with no Python callback for each."""

import ctypes
import struct
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from ._abi import Handle, lib
from ._results import STRAND_SIGNS, Locus, Match, StartRange

Row = TypeVar("Row", StartRange, Match, Locus)


def _as_rows(kind: Any, at: int, rows: Iterator[tuple[int, ...]]) -> list[Any]:
    # tuple.__new__ runs no Python code, unlike a named tuple's own constructors.
    new: Any = tuple.__new__
    return [new(kind, (*row[:at], STRAND_SIGNS[row[at]], *row[at + 1 :])) for row in rows]


class Layout(Generic[Row]):
    """One of the C result structs."""

    def __init__(self, row: type[Row], fields: str, collector: Callable[..., int]) -> None:
        self._row: type[Row] = row
        self._strand_at: int = row._fields.index("strand")
        self.struct: struct.Struct = struct.Struct(fields)
        self.collector: Callable[..., int] = collector

    def unpack(self, data: Any) -> list[Row]:
        return _as_rows(self._row, self._strand_at, self.struct.iter_unpack(data))

    def drain(self, collected: Handle) -> list[Row]:
        """Takes the rows out of a C list."""
        items, count = ctypes.c_void_p(), ctypes.c_size_t()
        try:
            lib.circpm_list_items(collected, ctypes.byref(items), ctypes.byref(count))
            return self.unpack((ctypes.c_char * (count.value * self.struct.size)).from_address(items.value or 0))
        finally:
            lib.circpm_list_clear(collected)


RANGES = Layout(StartRange, "=QQII", lib.circpm_list_add_range)
MATCHES = Layout(Match, "=QQQQII", lib.circpm_list_add_match)
LOCI = Layout(Locus, "=QQQQIIQQ", lib.circpm_list_add_locus)
