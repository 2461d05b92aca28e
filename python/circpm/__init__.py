"""Approximate circular pattern matching: every place in a text within k errors of any rotation of a pattern.

>>> import circpm
>>> circpm.Matcher("GATTACA", k=1, metric="hamming").best("CCTACAGATCC").start
2
"""

from ._abi import lib as _lib
from ._collection import Collection
from ._compare import (
    common_substrings,
    cyclic_distance,
    least_rotation,
    mismatch_profile,
    prefix_match,
    primitive_root_len,
)
from ._differences import (
    Anchor,
    AnchorMatch,
    Anchors,
    Diff,
    Difference,
    Placement,
    References,
    SharedStart,
    cyclic_align,
    turn,
)
from ._errors import ArgumentError, Error, LimitError, UnsupportedError
from ._laps import Consensus, Lap, consensus, trim
from ._matcher import Matcher, Stream
from ._read import Feature, InputWarning, Record, read
from ._results import Fragment, Locus, Match, Orientation, StartRange, Substring
from ._sets import CirclePair, cluster, common_origin, cyclic_distances, distance_matrix, nearest

__version__: str = _lib.circpm_version().decode()

__all__ = [
    "Anchor",
    "AnchorMatch",
    "Anchors",
    "ArgumentError",
    "CirclePair",
    "Collection",
    "Consensus",
    "Diff",
    "Difference",
    "Error",
    "Feature",
    "Fragment",
    "InputWarning",
    "Lap",
    "LimitError",
    "Locus",
    "Match",
    "Matcher",
    "Orientation",
    "Placement",
    "Record",
    "References",
    "SharedStart",
    "StartRange",
    "Stream",
    "Substring",
    "UnsupportedError",
    "cluster",
    "common_origin",
    "common_substrings",
    "consensus",
    "cyclic_align",
    "cyclic_distance",
    "cyclic_distances",
    "distance_matrix",
    "least_rotation",
    "mismatch_profile",
    "nearest",
    "prefix_match",
    "primitive_root_len",
    "read",
    "trim",
    "turn",
]

# Pickles and tracebacks then name the public place, and the private modules stay free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
