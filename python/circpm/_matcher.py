"""The search for patterns in a text."""

import ctypes
import functools
import itertools
import struct
import threading
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeAlias

from ._abi import NOT_FOUND, Handle, code, lib, natural
from ._errors import ArgumentError
from ._interrupt import Progress, run
from ._letters import Letters, as_bytes, borrowed
from ._options import Alphabet, Engine, Metric, Strands, metric_code, options
from ._results import STRAND_SIGNS, Locus, Match, StartRange
from ._rows import LOCI, MATCHES, RANGES, Layout, Row

#: Setting up costs about this much work for each letter of a pattern.
_SETUP_WORK = 256
#: Small chunks are gathered up to this many letters, since each long call starts a thread.
_GATHERED_LETTERS = 1 << 16
#: A circpm_text.
_TEXT = struct.Struct("@PNI0P")
_REPORTS = {"starts": 0, "matches": 1, "loci": 2, "copies": 3, "best": 4}

#: Whether all texts are circles, or whether each is.
Circular: TypeAlias = bool | Iterable[bool]


class _Pattern(ctypes.Structure):
    _fields_ = (("letters", ctypes.c_char_p), ("len", ctypes.c_size_t), ("k", ctypes.c_size_t))


class Matcher:
    """Finds the places within `k` errors of any rotation of a pattern, or of each pattern in a list.

    For a list, `k` is one number or one for each pattern. A matcher never changes, serves any number of threads at
    once, and pickles as its arguments. In every search, `circular` says that the text's end joins its beginning, and
    `progress` is called with (done, total) letters while a long one runs.

    A method that ends in `_many` gives, for each of many texts, what its twin gives for that text. On short texts,
    such as reads, it is far faster than a loop: pass some thousands at a time. It copies the texts.
    """

    def __init__(
        self,
        pattern: Letters | list[Any] | tuple[Letters, ...],
        k: int | Iterable[int] = 0,
        metric: Metric = "edit",
        *,
        alphabet: Alphabet = "bytes",
        strands: Strands = "forward",
        linear_pattern: bool = False,
        threads: int = 1,
        engine: Engine = "auto",
    ) -> None:
        patterns = [as_bytes(one) for one in pattern] if isinstance(pattern, list | tuple) else [as_bytes(pattern)]
        limits = [natural("k", one) for one in (k if isinstance(k, Iterable) else [k] * len(patterns))]
        if len(limits) != len(patterns):
            raise ArgumentError(f"there are {len(patterns)} patterns and {len(limits)} values of k")
        pairs = list(zip(patterns, limits, strict=True))
        self._arguments = patterns, limits, metric
        self._options: dict[str, Any] = {
            "alphabet": alphabet,
            "strands": strands,
            "linear_pattern": linear_pattern,
            "threads": threads,
            "engine": engine,
        }
        self._work_per_letter = sum(len(letters) + limit**2 for letters, limit in pairs)
        array = (_Pattern * len(pairs))(*(_Pattern(letters, len(letters), limit) for letters, limit in pairs))
        arguments = array, len(array), metric_code(metric), options(**self._options)
        self._handle = run(lambda: Handle("matcher_new_many", *arguments), _SETUP_WORK * sum(map(len, patterns)))

    def __reduce__(self) -> tuple[Callable[..., "Matcher"], tuple[Any, ...]]:
        return functools.partial(type(self), **self._options), self._arguments

    def __repr__(self) -> str:
        patterns, limits, metric = self._arguments
        what = f"{len(patterns[0])} letters, k={limits[0]}" if len(patterns) == 1 else f"{len(patterns)} patterns"
        return f"<circpm.Matcher of {what}, {metric}>"

    def starts(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> list[StartRange]:
        """The ranges of starts, by last start, pattern and strand."""
        return self._all(lib.circpm_find_starts, RANGES, text, circular, progress)

    def matches(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> list[Match]:
        """Every start with its witness, by start, pattern and strand."""
        return self._all(lib.circpm_find_matches, MATCHES, text, circular, progress)

    def loci(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> list[Locus]:
        """One row for each group of nearby starts, by last start, pattern and strand."""
        return self._all(lib.circpm_find_loci, LOCI, text, circular, progress)

    def copies(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> list[Match]:
        """The copies in each locus: they do not overlap, and share a rotation wherever that stays within k."""
        return self._all(lib.circpm_find_copies, MATCHES, text, circular, progress)

    def tiling(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> list[Match]:
        """The matches of all patterns and strands that do not overlap and together explain the text best."""
        return self._all(lib.circpm_find_tiling, MATCHES, text, circular, progress)

    def best(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> Match | None:
        """The match with the smallest distance, start, pattern and strand."""
        return self._one(lib.circpm_find_best, text, circular, progress)

    def any(self, text: Letters, *, circular: bool = False, progress: Progress | None = None) -> Match | None:
        """Some occurrence, found as soon as possible."""
        return self._one(lib.circpm_find_any, text, circular, progress)

    def starts_many(
        self, texts: Iterable[Letters], *, circular: Circular = False, progress: Progress | None = None
    ) -> list[list[StartRange]]:
        """`starts` for each text."""
        return self._many("starts", RANGES, texts, circular, progress)

    def matches_many(
        self, texts: Iterable[Letters], *, circular: Circular = False, progress: Progress | None = None
    ) -> list[list[Match]]:
        """`matches` for each text."""
        return self._many("matches", MATCHES, texts, circular, progress)

    def loci_many(
        self, texts: Iterable[Letters], *, circular: Circular = False, progress: Progress | None = None
    ) -> list[list[Locus]]:
        """`loci` for each text."""
        return self._many("loci", LOCI, texts, circular, progress)

    def copies_many(
        self, texts: Iterable[Letters], *, circular: Circular = False, progress: Progress | None = None
    ) -> list[list[Match]]:
        """`copies` for each text."""
        return self._many("copies", MATCHES, texts, circular, progress)

    def best_many(
        self, texts: Iterable[Letters], *, circular: Circular = False, progress: Progress | None = None
    ) -> list[Match | None]:
        """`best` for each text."""
        return [rows[0] if rows else None for rows in self._many("best", MATCHES, texts, circular, progress)]

    def align(self, text: Letters, match: Match | Locus, *, circular: bool = False) -> str:
        """The CIGAR of a match that this matcher found in `text`, which is the reference."""
        numbers = [natural(name, getattr(match, name)) for name in ("start", "end", "rotation", "distance")]
        strand = code("strand", match.strand, {sign: number for number, sign in STRAND_SIGNS.items()})
        packed = MATCHES.struct.pack(*numbers, natural("pattern", match.pattern, 32), strand)
        # Each error ends at most two runs, and no count has more than ten digits.
        errors = min(match.distance, max(self._arguments[1]))
        cigar, needed = ctypes.create_string_buffer(11 * (2 * errors + 1) + 1), ctypes.c_size_t()
        with borrowed(text) as letters:
            arguments = self._handle, *letters, bool(circular), packed, cigar, len(cigar), ctypes.byref(needed)
            run(lambda: lib.circpm_align(*arguments), errors * (match.end - match.start))
        return cigar.value.decode()

    def stream_starts(self) -> "Stream[StartRange]":
        """`starts` for a text that comes in chunks."""
        return Stream(self, "stream_starts", RANGES)

    def stream_matches(self) -> "Stream[Match]":
        """`matches` for a text that comes in chunks."""
        return Stream(self, "stream_matches", MATCHES)

    def stream_loci(self) -> "Stream[Locus]":
        """`loci` for a text that comes in chunks."""
        return Stream(self, "stream_loci", LOCI)

    def _all(self, find: Any, rows: Layout[Row], text: Letters, circular: bool, progress: Progress | None) -> list[Row]:
        collected = Handle("list_new")
        self._search(find, text, circular, progress, rows.collector, collected)
        return rows.drain(collected)

    def _many(
        self, report: str, rows: Layout[Row], texts: Iterable[Letters], circular: Circular, progress: Progress | None
    ) -> list[list[Row]]:
        if isinstance(texts, str | bytes | bytearray) or hasattr(texts, "__bytes__"):
            raise TypeError(f"texts must be a list of texts; for one text, use {report}()")
        letters = [as_bytes(text) for text in texts]
        flags = list(map(bool, circular)) if isinstance(circular, Iterable) else [bool(circular)] * len(letters)
        if len(flags) != len(letters):
            raise ArgumentError(f"there are {len(letters)} texts and {len(flags)} values of circular")
        joined, lengths = b"".join(letters), list(map(len, letters))
        addresses = itertools.accumulate(lengths, initial=ctypes.cast(ctypes.c_char_p(joined), ctypes.c_void_p).value)
        packed = b"".join(map(_TEXT.pack, addresses, lengths, flags))
        collected, counts = Handle("list_new"), (ctypes.c_size_t * len(letters))()
        arguments = self._handle, _REPORTS[report], packed, len(letters), collected, counts
        run(lambda: lib.circpm_find_many(*arguments), len(joined) * self._work_per_letter, progress)
        found, ends = rows.drain(collected), itertools.accumulate(counts[:], initial=0)
        return [found[start:end] for start, end in itertools.pairwise(ends)]

    def _one(self, find: Any, text: Letters, circular: bool, progress: Progress | None) -> Match | None:
        out = ctypes.create_string_buffer(MATCHES.struct.size)
        return None if self._search(find, text, circular, progress, out) == NOT_FOUND else MATCHES.unpack(out)[0]

    def _search(self, find: Any, text: Letters, circular: bool, progress: Progress | None, *rest: Any) -> int:
        with borrowed(text) as (pointer, length):
            call = functools.partial(find, self._handle, pointer, length, bool(circular), *rest)
            return int(run(call, length * self._work_per_letter, progress))


class Stream(Generic[Row]):
    """A search of one linear text after another, each fed in chunks. A matcher's `stream_` methods make one.

    The rows are those for the whole text, though they may come some chunks late. If `feed` is interrupted or fails,
    that text is lost: the stream raises until `finish` has reset it.
    """

    def __init__(self, matcher: Matcher, constructor: str, rows: Layout[Row]) -> None:
        self._rows: Layout[Row] = rows
        self._work_per_letter: int = matcher._work_per_letter
        self._collected: Handle = Handle("list_new")
        self._open = functools.partial(Handle, constructor, matcher._handle, rows.collector, self._collected)
        self._handle: Handle = self._open()
        self._lock: threading.Lock = threading.Lock()
        self._gathered: bytearray = bytearray()
        self._fed: int = 0
        self._is_broken: bool = False

    def feed(self, chunk: Letters) -> list[Row]:
        """Takes the next letters, and gives the rows that are now certain."""
        with self._lock, borrowed(chunk) as (pointer, length):
            if self._is_broken:
                raise ArgumentError("an earlier call ended this stream's text: call finish() to start again")
            if len(self._gathered) + length < _GATHERED_LETTERS:
                self._gathered += ctypes.string_at(pointer, length)
                return []
            self._is_broken = True
            self._pass_on(length, lambda: lib.circpm_stream_feed(self._handle, pointer, length))
            rows = self._rows.drain(self._collected)
            self._is_broken = False
            return rows

    def finish(self) -> list[Row]:
        """Ends the text, gives the last rows, and makes the stream ready for a new text."""
        with self._lock:
            try:
                if self._is_broken:
                    raise ArgumentError("an earlier call ended this stream's text; it is ready for a new one")
                self._is_broken = True
                self._pass_on(0, lambda: lib.circpm_stream_finish(self._handle))
                rows = self._rows.drain(self._collected)
                self._is_broken = False
                return rows
            finally:
                self._fed = 0
                if self._is_broken:
                    # Nobody knows how far the library's stream has come, so a new one takes its place.
                    self._handle = self._open()
                    lib.circpm_list_clear(self._collected)
                    self._is_broken = False

    def _pass_on(self, length: int, then: Callable[[], object]) -> None:
        """Feeds the gathered letters, and makes a call that adds `length` more."""
        gathered, self._gathered = bytes(self._gathered), bytearray()
        self._fed += len(gathered) + length
        # Any chunk may be the one that completes a batch of earlier ones.
        work = self._fed * self._work_per_letter
        run(lambda: (lib.circpm_stream_feed(self._handle, gathered, len(gathered)), then()), work)
