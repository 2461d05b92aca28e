"""Differences, and turning circles."""

import ctypes
import functools
import operator
import struct
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, overload

from ._abi import NOT_FOUND, Handle, code, declare, lib, natural
from ._interrupt import run
from ._letters import Letters, as_bytes, borrowed
from ._options import Alphabet, Engine, Metric, Strands, metric_code, options
from ._results import STRAND_SIGNS, Match, Strand
from ._rows import MATCHES
from ._sets import CircleArray, copied_circles

declare(
    {
        "turn": "pzqu",
        "cyclic_align": "pzpzupppzp",
        "references_new": "pzpp",
        **dict.fromkeys(["references_place", "references_diff"], "ppzqp"),
        **dict.fromkeys(["references_start_like", "anchors_find"], "ppzp"),
        "diff_placement": "pp",
        "diff_differences": "ppp",
        "anchors_new": "pzpp",
        **dict.fromkeys(["references_free", "diff_free", "anchors_free"], "p"),
    }
)

DifferenceKind = Literal["substitution", "insertion", "deletion", "replacement"]
#: By the C ABI's code.
_KINDS: tuple[DifferenceKind, ...] = ("substitution", "insertion", "deletion", "replacement")
_STRAND_CODES: dict[str, int] = {sign: number for number, sign in STRAND_SIGNS.items()}

_PLACEMENT = struct.Struct("IIQQ?0Q")
_SHARED_START = struct.Struct("IIQQ")
_ANCHOR_MATCH = struct.Struct("IIQQQ")
_DIFFERENCE = struct.Struct("QQPPNI0Q")
_ANCHOR = struct.Struct("PNNI0P")


class Placement(NamedTuple):
    """`turn(circle, rotation, strand)` is at `distance` from the reference with that index.

    `is_related` is false when unrelated letters would be about as close.
    """

    reference: int
    rotation: int
    strand: Strand
    distance: int
    is_related: bool


class SharedStart(NamedTuple):
    """`turn(circle, rotation, strand)` starts like that reference, of which it shares about `shared` letters."""

    reference: int
    rotation: int
    strand: Strand
    shared: int


class AnchorMatch(NamedTuple):
    """`turn(circle, rotation, strand)` starts at the anchor with that index, in one of `places` equally close."""

    anchor: int
    rotation: int
    strand: Strand
    distance: int
    places: int


class Difference(NamedTuple):
    """`inserted` stands for `removed`, the reference's letters from `start` to `end`, read round the origin."""

    start: int
    end: int
    removed: bytes
    inserted: bytes
    kind: DifferenceKind


class Diff(NamedTuple):
    """A circle's placement, and the differences that turn its reference into it."""

    placement: Placement
    differences: list[Difference]


class Anchor(NamedTuple):
    """Letters to start a circle at, with at most `k` edits. A protein is sought in the circle's translation."""

    letters: Letters
    k: int = 0
    is_protein: bool = False

    @classmethod
    def protein(cls, letters: Letters, k: int = 0) -> "Anchor":
        """An anchor that is a protein."""
        return cls(letters, k, is_protein=True)


@overload
def turn(circle: str, rotation: int, strand: Strand = "+") -> str: ...
@overload
def turn(circle: Letters, rotation: int, strand: Strand = "+") -> str | bytes: ...
def turn(circle: Letters, rotation: int, strand: Strand = "+") -> str | bytes:
    """The circle with `rotation` letters moved to its back, and for "-" then its reverse complement.

    The rotation counts round and round, both ways. A str gives a str, and anything else bytes.
    """
    letters = as_bytes(circle)
    buffer = ctypes.create_string_buffer(letters, len(letters))
    shift = operator.index(rotation) % max(len(letters), 1)
    lib.circpm_turn(buffer, len(letters), shift, code("strand", strand, _STRAND_CODES))
    return buffer.raw.decode() if isinstance(circle, str) else buffer.raw


def cyclic_align(
    a: Letters,
    b: Letters,
    match: Match,
    metric: Metric = "edit",
    *,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
) -> str:
    """The CIGAR, with few gaps, of a match that `cyclic_distance` gave for `a` and `b`. `b` is the reference."""
    numbers = [natural(name, getattr(match, name)) for name in ("start", "end", "rotation", "distance")]
    packed = MATCHES.struct.pack(*numbers, 0, code("strand", match.strand, _STRAND_CODES))
    settings = metric_code(metric), packed, options(alphabet, strands, linear_pattern)
    with borrowed(a) as first, borrowed(b) as second:
        # Each edit ends at most two runs, and no count has more than ten digits.
        cigar = ctypes.create_string_buffer(11 * (2 * min(match.distance, first[1] + second[1]) + 1) + 1)
        arguments = *first, *second, *settings, cigar, len(cigar), ctypes.byref(ctypes.c_size_t())
        run(lambda: lib.circpm_cyclic_align(*arguments), first[1] * second[1])
    return cigar.value.decode()


def _fields(layout: struct.Struct, data: Any) -> tuple[Any, ...]:
    """Of a C struct that begins with an index, a strand and a rotation."""
    index, strand, rotation, *rest = layout.unpack(data)
    return index, rotation, STRAND_SIGNS[strand], *rest


def _bound(max_distance: int | None) -> int:
    return 2**64 - 1 if max_distance is None else natural("max_distance", max_distance)


class References:
    """Reference circles, for any number of circles to be compared with. Threads can share them, and they pickle.

    With "iupac", a reference's ambiguity codes match a circle's bases.
    """

    def __init__(
        self,
        references: Iterable[Letters],
        *,
        alphabet: Alphabet = "bytes",
        strands: Strands = "forward",
        threads: int = 1,
    ) -> None:
        self._circles = circles = copied_circles(references)
        self._options: dict[str, Any] = {"alphabet": alphabet, "strands": strands, "threads": threads}
        array, self._letter_count = CircleArray(circles), sum(map(len, circles))
        settings = options(**self._options)
        self._handle = run(lambda: Handle("references_new", *array.arguments, settings), 16 * self._letter_count)

    def __reduce__(self) -> tuple[Callable[..., "References"], tuple[Any, ...]]:
        return functools.partial(type(self), **self._options), (self._circles,)

    def _call(self, function: Any, circle: Letters, *rest: Any) -> bool:
        """Whether the function has an answer."""
        with borrowed(circle) as letters:
            work = (letters[1] + 64) * self._letter_count
            return bool(run(lambda: function(self._handle, *letters, *rest), work) != NOT_FOUND)

    def place(self, circle: Letters, *, max_distance: int | None = None) -> Placement | None:
        """The turn to the least edit distance from any reference, or None if that is above `max_distance`."""
        out = ctypes.create_string_buffer(_PLACEMENT.size)
        is_found = self._call(lib.circpm_references_place, circle, _bound(max_distance), out)
        return Placement(*_fields(_PLACEMENT, out)) if is_found else None

    def start_like(self, circle: Letters) -> SharedStart | None:
        """The turn to where a related reference starts, even if the rest is rearranged. A heuristic."""
        out = ctypes.create_string_buffer(_SHARED_START.size)
        is_found = self._call(lib.circpm_references_start_like, circle, out)
        return SharedStart(*_fields(_SHARED_START, out)) if is_found else None

    def diff(self, circle: Letters, *, max_distance: int | None = None) -> Diff | None:
        """`place`, with what differs from that reference: one row for each event."""
        handle, rows, count = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_size_t()
        out = ctypes.create_string_buffer(_PLACEMENT.size)
        try:
            if not self._call(lib.circpm_references_diff, circle, _bound(max_distance), ctypes.byref(handle)):
                return None
            lib.circpm_diff_placement(handle, out)
            lib.circpm_diff_differences(handle, ctypes.byref(rows), ctypes.byref(count))
            copy = ctypes.string_at
            table = copy(rows, count.value * _DIFFERENCE.size)
            differences = [
                Difference(start, end, copy(removed, end - start), copy(inserted, length), _KINDS[kind])
                for start, end, removed, inserted, length, kind in _DIFFERENCE.iter_unpack(table)
            ]
            return Diff(Placement(*_fields(_PLACEMENT, out)), differences)
        finally:
            lib.circpm_diff_free(handle)


class Anchors:
    """Anchors, to be sought in any number of circles. Threads can share them, and they pickle.

    The alphabet is that of the circles, so a protein needs "dna" or "iupac".
    """

    def __init__(
        self,
        anchors: Iterable[Anchor],
        *,
        alphabet: Alphabet = "bytes",
        strands: Strands = "forward",
        threads: int = 1,
        engine: Engine = "auto",
    ) -> None:
        given = list(anchors)
        if not all(isinstance(anchor, Anchor) for anchor in given):
            raise TypeError("anchors must be a list of Anchor(letters, k) or Anchor.protein(letters, k)")
        plain = [(as_bytes(letters), natural("k", k), bool(is_protein)) for letters, k, is_protein in given]
        self._anchors = [Anchor(*anchor) for anchor in plain]
        self._options: dict[str, Any] = {"alphabet": alphabet, "strands": strands, "threads": threads, "engine": engine}
        self._letter_count = sum(len(letters) for letters, _, _ in plain)
        array = b"".join(
            _ANCHOR.pack(ctypes.cast(ctypes.c_char_p(letters), ctypes.c_void_p).value, len(letters), k, is_protein)
            for letters, k, is_protein in plain
        )
        arguments = array, len(plain), options(**self._options)
        self._handle = run(lambda: Handle("anchors_new", *arguments), 64 * self._letter_count)

    def __reduce__(self) -> tuple[Callable[..., "Anchors"], tuple[Any, ...]]:
        return functools.partial(type(self), **self._options), (self._anchors,)

    def find(self, circle: Letters) -> AnchorMatch | None:
        """The turn to the closest match of any anchor, across the origin too, or None."""
        out = ctypes.create_string_buffer(_ANCHOR_MATCH.size)
        with borrowed(circle) as letters:
            status = run(lambda: lib.circpm_anchors_find(self._handle, *letters, out), letters[1] * self._letter_count)
        return None if status == NOT_FOUND else AnchorMatch(*_fields(_ANCHOR_MATCH, out))
