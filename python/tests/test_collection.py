"""Packed letters that are borrowed, and edit distance for giant patterns."""

import pytest

import circpm


def test_packed_letters_are_borrowed_in_their_own_code():
    strings, two_bit = circpm.Collection("packed"), bytearray([0b00011011, 0b11100000])
    text = strings.add_borrowed_packed(two_bit, 6, "TCAG")
    bam = strings.add_borrowed_packed(b"\x44\x21", 4, "=ACMGRSVTWYHKDBN")
    assert strings.any(strings.add("GGCA"), text) == strings.any(bam, text) == 1
    with pytest.raises(BufferError):
        two_bit.clear()
    with pytest.raises(circpm.ArgumentError, match="take 3 bytes"):
        strings.add_borrowed_packed(two_bit, 9, "TCAG")


def test_edit_distance_takes_a_pattern_of_billions_of_letters():
    strings = circpm.Collection("grammar")
    run = strings.add_program([(ord("a"), ord("b"))] + [(256 + i, 256 + i) for i in range(33)])
    pattern = strings.concat(circpm.Fragment(run.string, 0, 2**32), strings.add("c"))
    # Without its c, the pattern is 2^32 letters of the run, from any a. A b can stand in for the c.
    assert strings.count(pattern, run, 0) == 0
    assert strings.count(pattern, run, 1) == run.end - 2**32 + 1
