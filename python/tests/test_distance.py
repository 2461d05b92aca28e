from random import Random

import pytest

import circpm


def bases(rng, length):
    return rng.randbytes(length).translate(b"ACGT" * 64)


def test_threads_give_the_same_distance_across_a_long_gap():
    a = bases(Random(1), 300_000)
    b = a[100_000:180_000] + a[200_000:] + a[:100_000]
    one, (two,) = circpm.cyclic_distance(a, b), circpm.cyclic_distances([a], [b], threads=2)
    assert (one.distance, one.rotation) == (two.distance, two.rotation) == (20_000, 100_000)


def test_a_long_pair_reports_progress_that_rises():
    rng, shares = Random(2), []

    def note(done, total):
        shares.append(done / max(total, 1))
        if len(set(shares)) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        circpm.cyclic_distance(bases(rng, 1_000_000), bases(rng, 1_000_000), progress=note)
    assert shares == sorted(shares) and shares[-1] < 1
