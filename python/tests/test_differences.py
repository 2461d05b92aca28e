"""References, differences and anchors."""

import pickle
import random

import pytest

import circpm
from circpm import Anchor, Anchors, References

DNA = {"alphabet": "dna", "strands": "both"}


def bases(seed, length):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def test_a_clone_is_paired_turned_and_compared():
    design = bases(1, 300) + "A" + "GATTACAGGCTC" + "T" + bases(2, 200) + "C" + bases(3, 100)
    clone = design[:301] + design[313:514] + "G" + design[515:]
    scrambled = circpm.turn(clone, 77, "-")
    references = pickle.loads(pickle.dumps(References([bases(4, 600), design.encode()], **DNA)))
    placement, differences = references.diff(scrambled)
    assert placement == references.place(scrambled) == circpm.Placement(1, 77, "-", 13, True)
    assert differences == [(301, 313, b"GATTACAGGCTC", b"", "deletion"), (514, 515, b"C", b"G", "substitution")]
    assert circpm.turn(scrambled, placement.rotation, placement.strand) == clone
    assert references.start_like(scrambled)[:3] == (1, 77, "-")
    assert references.diff(design).differences == []
    assert references.diff(scrambled, max_distance=12) is references.place(scrambled, max_distance=12) is None
    assert references.start_like(bases(5, 600)) is None
    assert not references.place(bases(5, 600)).is_related

    match = circpm.cyclic_distance(design, clone)
    assert circpm.cyclic_align(design, clone, match) == "301=12I201=1X100="


def test_turn_keeps_the_type_and_counts_both_ways():
    assert circpm.turn("GAUUAca", -5, "-") == "UCugUAA"
    assert circpm.turn(bytearray(b"a\0b"), 4) == b"\0ba"
    assert circpm.turn("", 3) == ""


def test_anchors_of_both_kinds():
    anchors = pickle.loads(pickle.dumps(Anchors([Anchor("GGATCC"), Anchor.protein("MSEKEIW", k=1)], **DNA)))
    assert anchors.find("AAAGAAATTTGGCCCCCCGTGTCGGAA") == circpm.AnchorMatch(1, 18, "+", 1, 1)
    assert anchors.find("TTTGGATCCTT") == circpm.AnchorMatch(0, 9, "-", 0, 2)
    assert anchors.find("TTTTTTTT") is None


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: References("ACGT"), TypeError, "put it in a list"),
        (lambda: References({"design": "ACGT"}), TypeError, "values"),
        (lambda: References([]), circpm.ArgumentError, "no reference"),
        (lambda: References(["A", ""]), circpm.ArgumentError, "reference 1 is empty"),
        (lambda: References(["A"]).place("A", max_distance=-1), circpm.ArgumentError, "negative"),
        (lambda: Anchors(["ACGT"]), TypeError, "Anchor"),
        (lambda: Anchors([Anchor.protein("MKL")]), circpm.ArgumentError, "alphabet"),
        (lambda: Anchors([Anchor("ACG", 3)]), circpm.ArgumentError, "anchor 0"),
        (lambda: circpm.turn("ACGT", 1, "reverse"), circpm.ArgumentError, "strand"),
        (lambda: circpm.cyclic_align("AC", "GG", circpm.Match(0, 2, 0, 1, 0, "+")), circpm.ArgumentError, "distance 1"),
    ],
)
def test_bad_arguments_name_their_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
