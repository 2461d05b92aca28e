"""The names of the choices, and the C options that they make."""

import functools
from typing import Literal

from . import _interrupt
from ._abi import Handle, code, lib, natural

Metric = Literal["edit", "hamming"]
Alphabet = Literal["bytes", "caseless", "dna", "iupac"]
Strands = Literal["forward", "reverse", "both"]
Engine = Literal["auto", "worst_case"]


def metric_code(metric: Metric) -> int:
    return code("metric", metric, {"hamming": 0, "edit": 1})


@functools.lru_cache
def options(
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    threads: int = 1,
    engine: Engine = "auto",
    index_memory: int | None = None,
) -> Handle:
    """Options that nobody changes afterwards, so that calls can share them."""
    handle = Handle("options_new")
    alphabets = {"bytes": 0, "caseless": 1, "dna": 2, "iupac": 3}
    lib.circpm_options_set_alphabet(handle, code("alphabet", alphabet, alphabets))
    lib.circpm_options_set_strands(handle, code("strands", strands, {"forward": 1, "reverse": 2, "both": 3}))
    lib.circpm_options_set_linear_pattern(handle, linear_pattern)
    lib.circpm_options_set_threads(handle, natural("threads", threads, 32))
    lib.circpm_options_set_engine(handle, code("engine", engine, {"auto": 0, "worst_case": 1}))
    lib.circpm_options_set_interrupt(handle, _interrupt.CALLBACK, None)
    if index_memory is not None:
        lib.circpm_options_set_index_memory(handle, natural("index_memory", index_memory))
    return handle
