import random

import pytest

import circpm

RNG = random.Random(1)
READS = ["".join(RNG.choices("ACGT", k=RNG.randrange(200))) for _ in range(800)]
PRIMERS = [read[5:29] for read in READS if len(read) > 100][:6]


@pytest.mark.parametrize("report", ["starts", "matches", "loci", "copies", "best"])
def test_many_texts_give_the_rows_of_each_alone(report):
    matcher = circpm.Matcher(PRIMERS, k=5, alphabet="dna", strands="both", linear_pattern=True, threads=2)
    circular = [len(read) % 2 == 0 for read in READS]
    expected = [getattr(matcher, report)(read, circular=flag) for read, flag in zip(READS, circular, strict=True)]
    assert sum(map(bool, expected)) >= len(PRIMERS)
    assert getattr(matcher, f"{report}_many")(iter(READS), circular=circular) == expected


def test_the_arguments_of_many_texts():
    matcher = circpm.Matcher("ACGG")
    assert matcher.loci_many([]) == []
    assert matcher.best_many([b"", bytearray(b"GGTTTTAC")], circular=True) == [None, (6, 10, 0, 0, 0, "+")]
    with pytest.raises(TypeError, match="list of texts"):
        matcher.loci_many("ACGG")
    with pytest.raises(circpm.ArgumentError, match="2 texts and 1 values"):
        matcher.loci_many(["A", "C"], circular=[True])


def test_progress_counts_the_letters_of_all_texts():
    def progress(done, total):
        if done:
            raise TimeoutError(done, total)

    reads = READS * 300
    with pytest.raises(TimeoutError) as stopped:
        circpm.Matcher(PRIMERS, k=5, engine="worst_case").loci_many(reads, progress=progress)
    assert stopped.value.args[0] < stopped.value.args[1] == sum(map(len, reads))


def test_tiling():
    tiles = circpm.Matcher(["GATTACA", "GATCCCA"], k=2, linear_pattern=True).tiling("GATTACAGATCCCAGATTTACA")
    assert [(tile.start, tile.pattern, tile.distance) for tile in tiles] == [(0, 0, 0), (7, 1, 0), (14, 0, 1)]
