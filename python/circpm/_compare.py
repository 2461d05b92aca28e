"""Questions about whole strings."""

import ctypes
import struct
from array import array

from ._abi import NOT_FOUND, lib, natural
from ._interrupt import Progress, run
from ._letters import Letters, borrowed
from ._options import Alphabet, Metric, Strands, metric_code, options
from ._results import STRAND_SIGNS, Match, Orientation, Substring
from ._rows import MATCHES


def _zeros(count: int) -> "array[int]":
    return array("Q", [0]) * count


def cyclic_distance(
    a: Letters,
    b: Letters,
    metric: Metric = "edit",
    *,
    max_distance: int | None = None,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    progress: Progress | None = None,
) -> Match | None:
    """The least distance between a rotation of `a` and all of `b`, or None if that is above `max_distance`.

    A long pair calls `progress(done, total)`. To share it among threads, give it to `cyclic_distances`.
    """
    bound = 2**64 - 1 if max_distance is None else natural("max_distance", max_distance)
    out = ctypes.create_string_buffer(MATCHES.struct.size)
    rest = metric_code(metric), bound, options(alphabet, strands, linear_pattern), out
    with borrowed(a) as first, borrowed(b) as second:
        status = run(lambda: lib.circpm_cyclic_distance(*first, *second, *rest), first[1] * second[1], progress)
    return None if status == NOT_FOUND else MATCHES.unpack(out)[0]


def least_rotation(circle: Letters, *, alphabet: Alphabet = "bytes", strands: Strands = "forward") -> Orientation:
    """The way to read a circle that comes first in byte order. Equal circles read the same that way."""
    rotation, strand = ctypes.c_uint64(), ctypes.c_uint32()
    rest = options(alphabet, strands), ctypes.byref(rotation), ctypes.byref(strand)
    with borrowed(circle) as letters:
        run(lambda: lib.circpm_least_rotation(*letters, *rest), 8 * letters[1])
    return Orientation(rotation.value, STRAND_SIGNS[strand.value])


def primitive_root_len(circle: Letters, *, alphabet: Alphabet = "bytes") -> int:
    """The length of the shortest string that gives the circle when repeated."""
    length = ctypes.c_size_t()
    with borrowed(circle) as letters:
        run(lambda: lib.circpm_primitive_root_len(*letters, options(alphabet), ctypes.byref(length)), 8 * letters[1])
    return length.value


def mismatch_profile(
    pattern: Letters,
    text: Letters,
    *,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
) -> "array[int]":
    """For each start in the text, the least Hamming distance to a rotation of the pattern."""
    settings = options(alphabet, strands, linear_pattern)
    with borrowed(pattern) as first, borrowed(text) as second:
        out = _zeros(second[1] - first[1] + 1)
        run(lambda: lib.circpm_mismatch_profile(*first, *second, settings, *out.buffer_info()), first[1] * second[1])
    return out


def prefix_match(pattern: Letters, text: Letters, k: int, *, alphabet: Alphabet = "bytes") -> "list[array[int]]":
    """`result[e][i]`: the length of the longest prefix of the pattern within e edits of a prefix of `text[i:]`."""
    k, settings = natural("k", k, 32), options(alphabet)
    with borrowed(pattern) as first, borrowed(text) as second:
        width = second[1] + 1
        out = _zeros((k + 1) * width)
        run(lambda: lib.circpm_prefix_match(*first, *second, k, settings, *out.buffer_info()), 64 * len(out))
    return [out[e * width : (e + 1) * width] for e in range(k + 1)]


def common_substrings(a: Letters, b: Letters, k: int, *, alphabet: Alphabet = "bytes") -> list[Substring]:
    """`result[e]`, for e up to k: a longest substring of `a` that is within e edits of a substring of `b`."""
    k, settings = natural("k", k, 32), options(alphabet)
    out = _zeros(4 * (k + 1))
    with borrowed(a) as first, borrowed(b) as second:
        arguments = *first, *second, k, settings, out.buffer_info()[0], k + 1
        run(lambda: lib.circpm_common_substrings(*arguments), 8 * first[1] * second[1] * (k + 1))
    return [Substring(*values) for values in struct.iter_unpack("=QQQQ", out)]
