"""The C library through ctypes, which releases the GIL around every call."""

import ctypes
import operator
import os
import weakref
from collections.abc import Mapping
from ctypes import c_bool, c_double, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._errors import ArgumentError, Error, LimitError, UnsupportedError

NOT_FOUND = 2
_EXCEPTIONS: dict[int, type[Exception]] = {-1: ArgumentError, -2: LimitError, -3: MemoryError, -4: UnsupportedError}

_TYPES = {"p": c_void_p, "z": c_size_t, "u": c_uint32, "q": c_uint64, "b": c_bool, "d": c_double}
_SIGNATURES = {
    **dict.fromkeys(["options_new", "list_new", "stream_finish", "list_clear"], "p"),
    **{f"{handle}_free": "p" for handle in ("options", "matcher", "stream", "list", "collection")},
    **{f"options_set_{name}": "pu" for name in ("alphabet", "strands", "threads", "engine")},
    "options_set_linear_pattern": "pb",
    "options_set_index_memory": "pz",
    "options_set_interrupt": "ppp",
    "matcher_new_many": "pzupp",
    **{f"find_{report}": "ppzupp" for report in ("starts", "matches", "loci", "copies", "tiling")},
    **dict.fromkeys(["find_best", "find_any"], "ppzup"),
    "find_many": "pupzpp",
    "align": "ppzuppzp",
    **{f"stream_{report}": "pppp" for report in ("starts", "matches", "loci")},
    "stream_feed": "ppz",
    "list_items": "ppp",
    "cyclic_distance": "pzpzuqpp",
    "least_rotation": "pzppp",
    "primitive_root_len": "pzpp",
    "mismatch_profile": "pzpzppz",
    **dict.fromkeys(["prefix_match", "common_substrings"], "pzpzzppz"),
    "collection_new": "upp",
    **{f"collection_add{kind}": "ppzp" for kind in ("", "_borrowed", "_wide", "_program")},
    "collection_concat": "pppp",
    "collection_find_starts": "pppuzpp",
    **dict.fromkeys(["collection_find_any", "collection_count"], "pppuzp"),
}


def _load() -> ctypes.CDLL:
    path = os.environ.get("CIRCPM_LIBRARY") or next(Path(__file__).parent.glob("_native*"), None)
    if path is None:
        raise ImportError("circpm's compiled library is missing: install the package, or set CIRCPM_LIBRARY")
    library = ctypes.CDLL(str(path))
    library.circpm_version.restype = library.circpm_last_error.restype = ctypes.c_char_p
    return library


def declare(signatures: Mapping[str, str]) -> None:
    """Gives each `circpm_<name>` its arguments, a letter of _TYPES for each, and makes its errors exceptions."""
    for name, arguments in signatures.items():
        function = getattr(lib, f"circpm_{name}")
        function.argtypes = [_TYPES[letter] for letter in arguments]
        if name.endswith("_free"):
            function.restype = None
        else:
            function.errcheck = _raise_on_error


def _raise_on_error(status: int, _function: object, _arguments: object) -> int:
    if status < 0:
        raise _EXCEPTIONS.get(status, Error)(lib.circpm_last_error().decode(errors="replace"))
    return status


lib = _load()
declare(_SIGNATURES)


class Handle:
    """A handle from `circpm_<constructor>`, freed when this object goes. ctypes takes it as a pointer."""

    def __init__(self, constructor: str, *arguments: Any) -> None:
        self._as_parameter_ = c_void_p()
        getattr(lib, f"circpm_{constructor}")(*arguments, ctypes.byref(self._as_parameter_))
        free = getattr(lib, f"circpm_{constructor.partition('_')[0]}_free")
        # At exit a daemon thread may still be searching with it.
        weakref.finalize(self, free, self._as_parameter_).atexit = False


def code(what: str, name: str, codes: Mapping[str, int]) -> int:
    """The C constant for one of the names in `codes`."""
    if name not in codes:
        raise ArgumentError(f"{what} must be one of {', '.join(map(repr, codes))}, not {name!r}")
    return codes[name]


def natural(what: str, value: int, bits: int = 64) -> int:
    """`value`, if it fits: ctypes would cut it in silence."""
    value = operator.index(value)
    if value < 0:
        raise ArgumentError(f"{what} must not be negative, and is {value}")
    if value >> bits:
        raise LimitError(f"{what} must be below 2**{bits}, and is {value}")
    return value
