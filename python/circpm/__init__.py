"""Approximate circular pattern matching: every place in a text within k errors of any rotation of a pattern.

>>> import circpm
>>> circpm.Matcher("GATTACA", k=1, metric="hamming").best("CCTACAGATCC").start
2
"""

from . import _differences, _laps, _read, _sets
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
from ._differences import *  # noqa: F403
from ._errors import ArgumentError, Error, LimitError, UnsupportedError
from ._laps import *  # noqa: F403
from ._matcher import Matcher, Stream
from ._read import *  # noqa: F403
from ._results import Fragment, Locus, Match, Orientation, StartRange, Substring
from ._sets import *  # noqa: F403

__version__: str = _lib.circpm_version().decode()

__all__ = [
    "ArgumentError",
    "Collection",
    "Error",
    "Fragment",
    "LimitError",
    "Locus",
    "Match",
    "Matcher",
    "Orientation",
    "StartRange",
    "Stream",
    "Substring",
    "UnsupportedError",
    "common_substrings",
    "cyclic_distance",
    "least_rotation",
    "mismatch_profile",
    "prefix_match",
    "primitive_root_len",
]
__all__ += _differences.__all__
__all__ += _laps.__all__
__all__ += _read.__all__
__all__ += _sets.__all__

# Pickles and tracebacks then name the public place, and the private modules stay free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
