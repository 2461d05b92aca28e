import array
import mmap
import pickle
import random
import tracemalloc

import numpy
import pandas
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

import circpm
from circpm import Locus, Match, Matcher, StartRange

TEXT = b"--TACAGAT--"


def test_hamming_matches_follow_the_definition():
    rng = random.Random(1)
    for _ in range(200):
        pattern, text = ("".join(rng.choices("ab", k=length)) for length in (7, 40))
        rotations = [pattern[x:] + pattern[:x] for x in range(7)]
        expected = []
        for start in range(34):
            distance, x = min((sum(map(str.__ne__, r, text[start:])), x) for x, r in enumerate(rotations))
            expected += [Match(start, start + 7, x, distance, 0, "+")] * (distance <= 1)
        assert Matcher(pattern, k=1, metric="hamming").matches(text) == expected


def test_every_report():
    matcher = Matcher("GATTACA", k=1)
    best = Match(2, 9, 3, 0, 0, "+")
    assert matcher.best(TEXT) == best
    assert matcher.starts(TEXT) == [StartRange(1, 3, 0, "+")]
    assert matcher.loci(TEXT) == [Locus(*best, 1, 3)]
    assert matcher.copies(TEXT) == [best]
    assert matcher.any(TEXT).start in (1, 2, 3)
    assert matcher.align(TEXT, matcher.loci(TEXT)[0]) == "7="
    assert (matcher.best(""), matcher.any("--------"), matcher.loci("")) == (None, None, [])


def test_options_and_sets():
    matcher = Matcher(["ACGG", "TTTNA"], k=[0, 1], alphabet="iupac", strands="both", linear_pattern=True, threads=2)
    assert matcher.best("gg--------ac", circular=True) == Match(10, 14, 0, 0, 0, "+")
    assert matcher.best("--tgaaa--") == Match(2, 7, 0, 0, 1, "-")
    assert pickle.loads(pickle.dumps(matcher)).loci("--tgaaa--") == matcher.loci("--tgaaa--")
    assert b"circpm._" not in pickle.dumps((matcher, matcher.best("ACGG")))


@pytest.mark.parametrize(
    "kind",
    [
        bytes.decode,
        bytearray,
        memoryview,
        Seq,
        MutableSeq,
        lambda text: array.array("B", text),
        lambda text: numpy.frombuffer(text, numpy.uint8),
        lambda text: numpy.frombuffer(text, numpy.uint8).repeat(2)[::2],
    ],
)
def test_kinds_of_letters(kind):
    assert Matcher(kind(b"GATTACA")).best(kind(TEXT)).start == 2


def test_a_read_only_buffer_is_not_copied(tmp_path):
    (tmp_path / "text").write_bytes(b"-" * 20_000_000 + TEXT)
    matcher = Matcher("GATTACA")
    with open(tmp_path / "text", "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        tracemalloc.start()
        start = matcher.best(text).start
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert start == 20_000_002
    assert peak < 1_000_000


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Matcher("café"), ValueError, "'é' at 3"),
        (lambda: Matcher("AC").best(7), TypeError, "not int"),
        (lambda: Matcher("AC").best(SeqRecord(Seq("AC"))), TypeError, ".seq"),
        (lambda: Matcher("AC").best(array.array("I", [1])), ValueError, "one byte"),
        (lambda: Matcher("AC", k=2), circpm.ArgumentError, "k = 2"),
        (lambda: Matcher("AC", k=-1), circpm.ArgumentError, "negative"),
        (lambda: Matcher("AC", k=2**64), circpm.LimitError, "below"),
        (lambda: Matcher("AC", k=0.5), TypeError, "integer"),
        (lambda: Matcher(["AC"], k=[0, 0]), circpm.ArgumentError, "2 values"),
        (lambda: Matcher([]), circpm.ArgumentError, "at least one"),
        (lambda: Matcher("AC", metric="manhattan"), circpm.ArgumentError, "'hamming'"),
        (lambda: Matcher("AC", strands="both"), circpm.ArgumentError, "DNA"),
        (lambda: Matcher("AC", threads=10**6), circpm.LimitError, "threads"),
        (lambda: Matcher("AC").align("GG", Match(0, 2, 0, 0, 0, "+")), circpm.ArgumentError, "no match"),
    ],
)
def test_errors_name_their_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_stream_gives_the_rows_of_the_whole_text():
    matcher, text = Matcher("GATTACA", k=1), TEXT * 20_000
    for report in ("starts", "matches", "loci"):
        stream = getattr(matcher, f"stream_{report}")()
        for _ in range(2):
            rows = [row for at in range(0, len(text), 9999) for row in stream.feed(text[at : at + 9999])]
            assert rows
            assert rows + stream.finish() == getattr(matcher, report)(text)


def test_pandas_takes_the_rows():
    frame = pandas.DataFrame(Matcher("GATTACA", k=1).loci(TEXT * 2))
    assert list(frame.columns) == list(Locus._fields)
    assert list(frame.start) == [2, 13]
