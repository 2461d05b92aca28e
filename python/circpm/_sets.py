"""Sets of circles."""

import ctypes
import itertools
import re
import struct
from array import array
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from ._abi import Handle, declare, lib, natural
from ._errors import ArgumentError
from ._interrupt import Progress, run
from ._letters import Letters, as_bytes
from ._options import Alphabet, Metric, Strands, metric_code, options
from ._results import STRAND_SIGNS, Orientation, Strand
from ._rows import Layout

declare(
    {
        "cyclic_distances": "pzpzupppp",
        "distance_matrix": "pzpzuppz",
        "nearest": "pzpzzupppp",
        "cluster": "pzpppz",
        "common_origin": "pzpppz",
    }
)

#: A number of errors, or a share of the longer circle's length, rounded down: "2.5%" or Fraction(1, 40).
MaxDistance: TypeAlias = int | str | Fraction

_SAME_SET = 0x7FFF_FFFF
#: Whatever its length, a circle costs as much as this many letters.
_LETTERS_PER_CIRCLE = 32


class CirclePair(NamedTuple):
    """Two circles, each by its index in its set. That rotation of `a`, on that strand, is at `distance` from `b`."""

    a: int
    b: int
    distance: int
    rotation: int
    strand: Strand


_PAIRS: Any = Layout(CirclePair, "=QQQQI4x", lib.circpm_list_add_circle_pair)


def copied_circles(circles: Iterable[Letters]) -> list[bytes]:
    if isinstance(circles, str | bytes | bytearray) or hasattr(circles, "__bytes__"):
        raise TypeError("a set of circles is needed, not one string: put it in a list")
    if isinstance(circles, dict):
        raise TypeError("a dict would give its keys as the circles: pass its .values()")
    return [as_bytes(circle) for circle in circles]


class CircleArray:
    """An array of circpm_circle, with the letters that it points to."""

    def __init__(self, circles: Iterable[Letters]) -> None:
        copies = copied_circles(circles)
        lengths = [len(circle) for circle in copies]
        self._letters = b"".join(copies)
        first = ctypes.cast(ctypes.c_char_p(self._letters), ctypes.c_void_p).value
        fields = itertools.chain.from_iterable(zip(itertools.accumulate(lengths, initial=first), lengths, strict=False))
        self.count = len(copies)
        self.arguments = struct.pack(f"{2 * self.count}N", *fields), self.count
        self.size = len(self._letters) + _LETTERS_PER_CIRCLE * self.count


class _Sets:
    """One set, and the one that it is compared with."""

    def __init__(self, a: Iterable[Letters], b: Iterable[Letters] | None) -> None:
        self.a = CircleArray(a)
        self.b = self.a if b is None else CircleArray(b)
        self.arguments = *self.a.arguments, *((None, _SAME_SET) if b is None else self.b.arguments)
        self.work = self.a.size * self.b.size

    def pairs(self, function: Callable[..., int], rest: tuple[Any, ...], progress: Progress | None) -> list[CirclePair]:
        found = Handle("list_new")
        run(lambda: function(*self.arguments, *rest, _PAIRS.collector, found), self.work, progress)
        return list(_PAIRS.drain(found))


def packed_max_distance(max_distance: MaxDistance | None) -> bytes | None:
    """A circpm_max_distance."""
    if max_distance is None:
        return None
    if isinstance(max_distance, str) and re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)%", max_distance):
        max_distance = Fraction(max_distance[:-1]) / 100
    if isinstance(max_distance, str | float):
        raise ArgumentError(f'max_distance must be a whole number or a percentage such as "5%", not {max_distance!r}')
    errors, per_letters = max_distance.as_integer_ratio() if isinstance(max_distance, Fraction) else (max_distance, 0)
    return struct.pack("=QQ", natural("max_distance", errors), natural("the denominator of max_distance", per_letters))


def cyclic_distances(
    a: Iterable[Letters],
    b: Iterable[Letters] | None = None,
    metric: Metric = "edit",
    *,
    max_distance: MaxDistance | None = None,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    threads: int = 1,
    progress: Progress | None = None,
) -> list[CirclePair]:
    """Each circle of `a` against each of `b`, or without `b` each pair of `a` once, in order.

    Pairs above `max_distance` are left out, and most of them are never compared.
    """
    rest = metric_code(metric), packed_max_distance(max_distance), options(alphabet, strands, linear_pattern, threads)
    return _Sets(a, b).pairs(lib.circpm_cyclic_distances, rest, progress)


def distance_matrix(
    a: Iterable[Letters],
    b: Iterable[Letters] | None = None,
    metric: Metric = "edit",
    *,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    threads: int = 1,
    progress: Progress | None = None,
) -> memoryview:
    """`result[i, j]` is the cyclic distance of `a[i]` to `b[j]`, or without `b` to `a[j]`.

    `numpy.asarray(result)` is a matrix of int64 that shares its memory, and `result.tolist()` is a list of rows.
    """
    sets, settings = _Sets(a, b), (metric_code(metric), options(alphabet, strands, linear_pattern, threads))
    rows, columns = sets.a.count, sets.b.count
    # Signed, so that a difference of two distances does not wrap round.
    out = array("q", [0]) * (rows * columns)
    run(lambda: lib.circpm_distance_matrix(*sets.arguments, *settings, *out.buffer_info()), sets.work, progress)
    if not out:
        # A cast refuses a shape that has a 0.
        return memoryview((ctypes.c_int64 * columns * rows)())
    return memoryview(out).cast("B").cast("q", (rows, columns))


def nearest(
    a: Iterable[Letters],
    b: Iterable[Letters] | None = None,
    count: int = 1,
    metric: Metric = "edit",
    *,
    max_distance: MaxDistance | None = None,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    threads: int = 1,
    progress: Progress | None = None,
) -> list[CirclePair]:
    """For each circle of `a` in turn, the `count` closest of `b`, or without `b` of the others of `a`.

    The closest comes first, and the earliest among equals. There are fewer if fewer are within `max_distance`.
    """
    settings = options(alphabet, strands, linear_pattern, threads)
    rest = natural("count", count, 32), metric_code(metric), packed_max_distance(max_distance), settings
    return _Sets(a, b).pairs(lib.circpm_nearest, rest, progress)


def cluster(
    circles: Iterable[Letters],
    max_distance: MaxDistance,
    *,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    threads: int = 1,
    progress: Progress | None = None,
) -> list[CirclePair]:
    """Entry i has circle i as `a`, and its centre as `b`. A centre is its own.

    The circles are taken longest first. Each joins the nearest centre within `max_distance` edits, the earliest among
    equals, or else becomes a centre.
    """
    settings = packed_max_distance(max_distance), options(alphabet, strands, linear_pattern, threads)
    given = CircleArray(circles)
    out = ctypes.create_string_buffer(given.count * _PAIRS.struct.size)
    run(lambda: lib.circpm_cluster(*given.arguments, *settings, out, given.count), given.size**2, progress)
    return list(_PAIRS.unpack(out))


def common_origin(
    circles: Iterable[Letters],
    *,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    threads: int = 1,
    progress: Progress | None = None,
) -> list[Orientation | None]:
    """For each circle, how to read it so that all start at one homologous place, or None if it is unrelated.

    The place is chosen by a heuristic, to bring the circles' linear distances close to their cyclic ones.
    """
    settings, given = options(alphabet, strands, False, threads), CircleArray(circles)
    rotations, signs = (ctypes.c_uint64 * given.count)(), (ctypes.c_uint32 * given.count)()
    arguments = *given.arguments, settings, rotations, signs, given.count
    run(lambda: lib.circpm_common_origin(*arguments), given.size**2, progress)
    ways = zip(rotations, signs, strict=True)
    return [Orientation(rotation, STRAND_SIGNS[sign]) if sign else None for rotation, sign in ways]
