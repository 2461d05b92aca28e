"""The circle in a sequence that goes round it more than once."""

import ctypes
import struct
from typing import NamedTuple

from ._abi import NOT_FOUND, declare, lib, natural
from ._interrupt import run
from ._letters import Letters, as_bytes, borrowed
from ._options import Alphabet, Strands, options
from ._results import STRAND_SIGNS, Strand

declare({"trim": "pzzdpp", "consensus": "pzpzzdppzp"})

_LAP = struct.Struct("=QQdQQQ")
_REPEAT = struct.Struct("=QQQdQI4x")
#: About what one letter costs at worst, in table cells.
_LETTER_WORK = 512


class Lap(NamedTuple):
    """The circle is `record[start:end]`. The record's last `overlap` letters repeat its first, with `errors` edits.

    At one place, one copy has about `longest_gap` letters that the other lacks. Nothing tells which of them is right.
    """

    start: int
    end: int
    laps: float
    overlap: int
    errors: int
    longest_gap: int


class Consensus(NamedTuple):
    """`read[start:end]` is `copies` of `unit`, or for "-" of its reverse complement, with `errors` edits."""

    unit: bytes
    start: int
    end: int
    copies: float
    errors: int
    strand: Strand


def trim(
    record: Letters, *, min_overlap: int = 20, max_error_rate: float = 0.1, alphabet: Alphabet = "bytes"
) -> Lap | None:
    """One lap of a record that repeats its own beginning up to its end, or None for any other record.

    The search is a heuristic, but each lap is confirmed by an alignment within `max_error_rate`. An end overlap of
    under 50 letters must be exact.
    """
    out = ctypes.create_string_buffer(_LAP.size)
    rest = natural("min_overlap", min_overlap), ctypes.c_double(max_error_rate), options(alphabet), out
    with borrowed(record) as letters:
        status = run(lambda: lib.circpm_trim(*letters, *rest), _LETTER_WORK * letters[1])
    return None if status == NOT_FOUND else Lap(*_LAP.unpack(out))


def consensus(
    read: Letters,
    *,
    template: Letters | None = None,
    min_unit: int = 30,
    min_copies: float = 1.8,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
) -> Consensus | None:
    """The unit that a noisy read repeats, or None if it has no repeat. This is a heuristic.

    With a `template`, which is tried on `strands`, the unit has its origin and strand, and its letters where the
    copies tie. Without one, the unit begins as the read does at `start`.
    """
    circle = None if template is None else as_bytes(template)
    wanted = circle, len(circle or b""), natural("min_unit", min_unit), ctypes.c_double(min_copies)
    out = ctypes.create_string_buffer(_REPEAT.size)
    with borrowed(read) as letters:
        unit = ctypes.create_string_buffer(letters[1])
        arguments = *letters, *wanted, options(alphabet, strands), unit, len(unit), out
        status = run(lambda: lib.circpm_consensus(*arguments), _LETTER_WORK * (letters[1] + wanted[1]))
    if status == NOT_FOUND:
        return None
    unit_len, start, end, copies, errors, strand = _REPEAT.unpack(out)
    return Consensus(ctypes.string_at(unit, unit_len), start, end, copies, errors, STRAND_SIGNS[strand])
