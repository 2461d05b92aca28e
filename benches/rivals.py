"""Timers for sassy and Edlib, as `make bench` builds them."""

import ctypes
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from workloads import ROOT, best_seconds

BUILT = ROOT / "target" / "peers"
calls = ctypes.CDLL(str(BUILT / "calls.so"))


class Timing(NamedTuple):
    seconds: float
    mode: str


def sassy(patterns: list[bytes], text: bytes, k: int, profile: str = "dna", read_len: int = 0) -> Timing:
    """In the fastest of its modes that can do the job."""
    with tempfile.NamedTemporaryFile() as pattern_file, tempfile.NamedTemporaryFile() as text_file:
        Path(pattern_file.name).write_bytes(b"\n".join(patterns))
        Path(text_file.name).write_bytes(text)
        arguments = [profile, str(k), str(read_len or len(text)), pattern_file.name, text_file.name]
        printed = subprocess.check_output([BUILT / "release" / "time-sassy", *arguments], text=True)
    seconds, mode = printed.strip().split(" ", 1)
    return Timing(float(seconds), mode)


def edlib(pattern: bytes, text: bytes, k: int, with_starts: bool = False, budget: float = 0.5) -> float:
    """The seconds to find the pattern's best places in the text."""
    arguments = pattern, len(pattern), text, len(text), k, True, with_starts
    return best_seconds(lambda: calls.edlib_distance(*arguments), budget)


def edlib_distance(a: bytes, b: bytes) -> int:
    """Of the two whole strings."""
    return int(calls.edlib_distance(a, len(a), b, len(b), -1, False, False))
