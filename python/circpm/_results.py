"""The rows that calls return. They are flat named tuples, so `pandas.DataFrame(rows)` takes them as they are."""

from typing import Literal, NamedTuple

from ._errors import ArgumentError

Strand = Literal["+", "-"]
#: By the C ABI's code for a strand.
STRAND_SIGNS: dict[int, Strand] = {1: "+", 2: "-"}


class StartRange(NamedTuple):
    """A maximal run of consecutive starts, `last` included."""

    first: int
    last: int
    pattern: int
    strand: Strand


class Match(NamedTuple):
    """`text[start:end]` is at `distance` from that rotation of the pattern with index `pattern`."""

    start: int
    end: int
    rotation: int
    distance: int
    pattern: int
    strand: Strand


class Locus(NamedTuple):
    """The best match in a group of nearby starts, and the group's first and last start."""

    start: int
    end: int
    rotation: int
    distance: int
    pattern: int
    strand: Strand
    first: int
    last: int


class Orientation(NamedTuple):
    """A way to read a circle: move `rotation` letters to the back, then take the reverse complement for "-"."""

    rotation: int
    strand: Strand


class Substring(NamedTuple):
    """`a[a_start:a_end]` is close to `b[b_start:b_end]`."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int


class Fragment(NamedTuple):
    """A part of one string in a collection."""

    string: int
    start: int
    end: int

    def part(self, start: int, end: int) -> "Fragment":
        """The letters `start:end` of this fragment."""
        if not 0 <= start <= end <= self.end - self.start:
            raise ArgumentError(f"{start}:{end} is not within a fragment of {self.end - self.start} letters")
        return Fragment(self.string, self.start + start, self.start + end)
