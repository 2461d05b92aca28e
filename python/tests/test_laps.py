"""Trimming, consensus and tiling."""

import inspect
import re
from pathlib import Path
from random import Random

import pytest

import circpm

CIRCLE = "".join(Random(1).choices("ACGT", k=100))


def test_trim_gives_one_lap():
    lap = circpm.Lap(start=0, end=100, laps=2.4, overlap=140, errors=0, longest_gap=0)
    assert circpm.trim(CIRCLE * 2 + CIRCLE[:40]) == lap
    assert circpm.trim(CIRCLE + CIRCLE[:40] + CIRCLE[45:]).longest_gap == 5
    assert circpm.trim(CIRCLE) is None
    assert circpm.trim(CIRCLE + CIRCLE[:40], min_overlap=41) is None
    assert circpm.trim(bytearray(CIRCLE + CIRCLE.lower(), "ascii"), alphabet="dna").laps == 2


def test_consensus_outvotes_an_error():
    read = "NN" + CIRCLE + CIRCLE[:50] + CIRCLE[51:] + CIRCLE + CIRCLE[:50]
    assert circpm.consensus(read) == circpm.Consensus(CIRCLE.encode(), 2, 351, 3.5, 1, "+")
    assert circpm.consensus(read, min_copies=4) is None
    assert circpm.consensus("") is None
    flipped = CIRCLE[::-1].translate(str.maketrans("ACGT", "TGCA"))
    found = circpm.consensus(read, template=flipped, alphabet="dna", strands="both")
    assert (found.unit, found.strand) == (flipped.encode(), "-")


def test_wrong_arguments_are_refused():
    with pytest.raises(circpm.ArgumentError, match="error rate"):
        circpm.trim(CIRCLE, max_error_rate=5)
    with pytest.raises(circpm.ArgumentError, match="negative"):
        circpm.trim(CIRCLE, min_overlap=-1)
    with pytest.raises(circpm.ArgumentError, match="template"):
        circpm.consensus(CIRCLE, template="")
    with pytest.raises(circpm.UnsupportedError, match="without a template"):
        circpm.consensus(CIRCLE, alphabet="dna", strands="both")


def test_the_defaults_are_those_of_the_header():
    header = (Path(__file__).parents[2] / "include/circpm.h").read_text()
    ours = {**inspect.signature(circpm.trim).parameters, **inspect.signature(circpm.consensus).parameters}
    for name in ("min_overlap", "max_error_rate", "min_unit", "min_copies"):
        assert ours[name].default == float(re.search(rf"#define CIRCPM_DEFAULT_{name.upper()} (\S+)", header)[1])


def test_patterns_compete_in_a_tiling():
    matcher = circpm.Matcher(["GATTACA", "GATCCCA"], k=2, linear_pattern=True)
    tiles = matcher.tiling("TACAGATCCCAGAT", circular=True)
    assert [(tile.start, tile.end, tile.pattern) for tile in tiles] == [(4, 11, 1), (11, 18, 0)]
