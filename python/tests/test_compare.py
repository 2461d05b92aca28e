import doctest

import pytest

import circpm
from circpm import Collection, Match, StartRange


def test_the_examples_in_the_docs():
    for failed, tried in (doctest.testmod(circpm), doctest.testfile("../../docs/python.md")):
        assert failed == 0 < tried


def test_cyclic_distance():
    assert circpm.cyclic_distance("GATTACA", "TACAGGAT") == Match(0, 8, 3, 1, 0, "+")
    assert circpm.cyclic_distance("GATTACA", "TACAGGAT", max_distance=0) is None
    assert circpm.cyclic_distance("AACG", "cgtt", "hamming", alphabet="dna", strands="both").strand == "-"
    with pytest.raises(circpm.ArgumentError):
        circpm.cyclic_distance("AC", "A", "hamming")


def test_least_rotation_and_root():
    assert circpm.least_rotation("GATTACA") == (4, "+")
    assert circpm.least_rotation("TTTG", alphabet="dna", strands="both") == (3, "-")
    assert circpm.primitive_root_len("ACGacgACG", alphabet="caseless") == 3


def test_profile_prefixes_and_substrings():
    assert list(circpm.mismatch_profile("abc", "bcaxx")) == [0, 1, 2]
    assert list(circpm.mismatch_profile("abc", "a")) == []
    assert [list(row) for row in circpm.prefix_match("abc", "ac", 1)] == [[1, 0, 0], [3, 1, 1]]
    exact, one_edit = circpm.common_substrings("abcxde", "--abcde", 1)
    assert (exact, one_edit[:2]) == ((0, 3, 2, 5), (0, 6))


@pytest.mark.parametrize("kind", ["indexed", "packed", "read_only", "grammar"])
def test_every_kind_of_collection(kind):
    strings = Collection(kind)
    pattern, text = strings.add("GATTACA"), strings.add("CCCTACAGATCC")
    assert strings.starts(pattern, text.part(1, 12)) == [StartRange(2, 2, 0, "+")]
    assert (strings.count(pattern, text, 1, "hamming"), strings.any(pattern, text)) == (3, 3)
    assert strings.any(pattern, text.part(4, 12)) is None
    with pytest.raises(circpm.ArgumentError):
        strings.count(pattern, text._replace(end=13))


def test_borrowed_wide_and_compressed_strings():
    read_only = Collection("read_only", index_memory=1 << 20)
    assert read_only.any(read_only.add("abc"), read_only.add_borrowed(bytearray(b"--cab"))) == 2
    grammar = Collection("grammar")
    assert grammar.any(grammar.add_wide([70_000, 5]), grammar.add_wide([1, 5, 70_000])) == 1
    text = grammar.add_program([(ord("a"), ord("b"))] + [(256 + i, 256 + i) for i in range(39)])
    assert grammar.count(grammar.add("abab"), grammar.concat(text, text), metric="hamming") == 2**41 - 3


def test_bad_fragments_letters_and_symbols_are_argument_errors():
    strings = circpm.Collection("grammar")
    text = strings.add("abc")
    for call in (lambda: text.part(2, 4), lambda: strings.add_wide([2**32]), lambda: strings.add_program([(-1, 2)])):
        with pytest.raises(circpm.ArgumentError):
            call()
    with pytest.raises(TypeError):
        strings.count(text, (0, 0))
