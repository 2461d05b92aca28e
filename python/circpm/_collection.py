"""Strings whose fragments are searched in one another."""

import ctypes
import itertools
from array import array
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Literal

from ._abi import NOT_FOUND, Handle, code, declare, lib, natural
from ._errors import ArgumentError
from ._interrupt import run
from ._letters import Letters, as_bytes, borrowed
from ._options import Engine, Metric, metric_code, options
from ._results import Fragment, StartRange
from ._rows import RANGES

declare({"collection_add_borrowed_packed": "ppzzpzp"})

_CFragment = ctypes.c_uint64 * 3
#: Adding a letter, or spelling it out, costs about this much work.
_ADD_WORK = 256


def _to_c(fragment: Fragment) -> "ctypes.Array[ctypes.c_uint64]":
    return _CFragment(*(natural("a fragment's field", value) for value in Fragment(*fragment)))


def _numbers(kind: str, what: str, values: Iterable[int]) -> "array[int]":
    try:
        return array(kind, iter(values))
    except OverflowError:
        raise ArgumentError(f"{what} must be from 0 to 2^{8 * array(kind).itemsize} - 1") from None


class Collection:
    """A growing set of strings. Searches may run side by side; an addition needs the only access."""

    def __init__(
        self,
        kind: Literal["indexed", "packed", "read_only", "grammar"],
        *,
        engine: Engine = "auto",
        index_memory: int | None = None,
    ) -> None:
        kinds = {"indexed": 0, "packed": 1, "read_only": 2, "grammar": 3}
        settings = options(engine=engine, index_memory=index_memory)
        self._handle = Handle("collection_new", code("kind", kind, kinds), settings)
        self._loans = ExitStack()

    def add(self, letters: Letters) -> Fragment:
        """Adds a copy of the letters."""
        with borrowed(letters) as (pointer, length):
            return self._add(lib.circpm_collection_add, length, pointer, length)

    def add_borrowed(self, letters: Letters) -> Fragment:
        """Adds a buffer, a mapped file say, without a copy. It must not change afterwards. For "read_only"."""
        with ExitStack() as loan:
            pointer, length = loan.enter_context(borrowed(letters))
            fragment = self._add(lib.circpm_collection_add_borrowed, length, pointer, length)
            self._loans.push(loan.pop_all())
        return fragment

    def add_borrowed_packed(self, data: Letters, length: int, code: Letters) -> Fragment:
        """Adds `length` letters that are packed already, without a copy. They must not change afterwards. For "packed".

        `code` has the 2, 4 or 16 letters that the numbers stand for: "TCAG" in a .2bit file, and "=ACMGRSVTWYHKDBN" in
        a BAM record. The first letter of a byte is in its highest bits.
        """
        letters = as_bytes(code)
        with ExitStack() as loan:
            arguments = *loan.enter_context(borrowed(data)), natural("length", length), letters, len(letters)
            fragment = self._add(lib.circpm_collection_add_borrowed_packed, 0, *arguments)
            self._loans.push(loan.pop_all())
        return fragment

    def add_wide(self, letters: Iterable[int]) -> Fragment:
        """Adds 32-bit letters, of which those below 256 are the bytes. For "indexed" and "grammar"."""
        wide = _numbers("I", "a letter", letters)
        return self._add(lib.circpm_collection_add_wide, len(wide), *wide.buffer_info())

    def add_program(self, rules: Iterable[tuple[int, int]]) -> Fragment:
        """Adds the string of the last rule. A rule joins two symbols: bytes, or 256 + i for an earlier rule i."""
        symbols = _numbers("Q", "a symbol", itertools.chain.from_iterable((left, right) for left, right in rules))
        count = len(symbols) // 2
        return self._add(lib.circpm_collection_add_program, 64 * count, symbols.buffer_info()[0], count)

    def concat(self, left: Fragment, right: Fragment) -> Fragment:
        """Adds `left` followed by `right`. For "grammar"."""
        return self._add(lib.circpm_collection_concat, 0, _to_c(left), _to_c(right))

    def starts(self, pattern: Fragment, text: Fragment, k: int = 0, metric: Metric = "edit") -> list[StartRange]:
        """The ranges of starts, counted from the start of `text`."""
        collected = Handle("list_new")
        self._search(lib.circpm_collection_find_starts, pattern, text, k, metric, RANGES.collector, collected)
        return RANGES.drain(collected)

    def any(self, pattern: Fragment, text: Fragment, k: int = 0, metric: Metric = "edit") -> int | None:
        """Some start."""
        start = ctypes.c_uint64()
        status = self._search(lib.circpm_collection_find_any, pattern, text, k, metric, ctypes.byref(start))
        return None if status == NOT_FOUND else start.value

    def count(self, pattern: Fragment, text: Fragment, k: int = 0, metric: Metric = "edit") -> int:
        """The number of starts."""
        count = ctypes.c_uint64()
        self._search(lib.circpm_collection_count, pattern, text, k, metric, ctypes.byref(count))
        return count.value

    def _add(self, add: Any, size: int, *arguments: Any) -> Fragment:
        out = _CFragment()
        run(lambda: add(self._handle, *arguments, out), _ADD_WORK * size)
        return Fragment(*out)

    def _search(self, find: Any, pattern: Fragment, text: Fragment, k: int, metric: Metric, *rest: Any) -> int:
        arguments = self._handle, _to_c(pattern), _to_c(text), metric_code(metric), natural("k", k), *rest
        m, n = (fragment[2] - fragment[1] for fragment in (pattern, text))
        return int(run(lambda: find(*arguments), n * (m + k**2 + _ADD_WORK)))
