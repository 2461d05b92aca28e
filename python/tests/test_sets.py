import itertools
from fractions import Fraction
from random import Random

import pytest
from dask.distributed import Client, LocalCluster

import circpm
import circpm.dask
from circpm import CirclePair

DNA = {"alphabet": "dna", "strands": "both"}


def read(circle, rotation, strand):
    turned = circle[rotation:] + circle[:rotation]
    return turned if strand == "+" else turned[::-1].translate(str.maketrans("ACGT", "TGCA"))


def families(count, size):
    rng, circles = Random(1), []
    for founder in ("".join(rng.choices("ACGT", k=rng.randint(90, 130))) for _ in range(count)):
        for _ in range(size):
            variant = "".join(rng.choice(["", "A", "CG"]) if rng.random() < 0.02 else letter for letter in founder)
            circles.append(read(variant, rng.randrange(len(variant)), rng.choice("+-")))
    return circles


def pair(circles, a, b):
    found = circpm.cyclic_distance(circles[a], circles[b], **DNA)
    return CirclePair(a, b, found.distance, found.rotation, found.strand)


def test_pairs_and_neighbours_are_those_of_single_calls():
    circles = [*families(3, 4), ""]
    pairs = [pair(circles, a, b) for a, b in itertools.combinations(range(13), 2)]
    assert circpm.cyclic_distances(iter(circles), threads=2, **DNA) == pairs
    close = [row for row in pairs if row.distance <= max(len(circles[row.a]), len(circles[row.b])) * 35 // 1000]
    assert 0 < len(close) < 18
    for share in ("3.5%", Fraction(7, 200)):
        assert circpm.cyclic_distances(circles, max_distance=share, **DNA) == close
    rows = [sorted((pair(circles, a, b) for b in range(13) if b != a), key=lambda row: row.distance) for a in range(13)]
    assert circpm.nearest(circles, count=2, **DNA) == [found for row in rows for found in row[:2]]
    assert circpm.nearest([b"ACAGATT", bytearray(b"CC")], ["CCCC", "GATTACA"], max_distance=1) == [(0, 1, 0, 3, "+")]
    assert circpm.cyclic_distances(circles, []) == []


def test_a_matrix_is_a_buffer_of_two_dimensions():
    matrix = circpm.distance_matrix(["GATTACA", "ACAGATC"], ["TACAGAT", "", "GATTAC"])
    assert (matrix.shape, matrix.format, matrix[0, 1]) == ((2, 3), "q", 7)
    assert matrix.tolist() == [[0, 7, 1], [1, 7, 2]]
    assert circpm.distance_matrix(["AAC", "CAG"], metric="hamming").tolist() == [[0, 1], [1, 0]]
    assert circpm.distance_matrix(["A", "C"], []).shape == (2, 0)


def test_clusters_and_a_common_origin():
    circles = families(3, 5)
    members = circpm.cluster(circles, "15%", **DNA)
    centres = [max(range(first, first + 5), key=lambda at: len(circles[at])) for first in (0, 5, 10)]
    assert members == [pair(circles, a, centres[a // 5]) for a in range(15)]
    *ways, stranger = circpm.common_origin(circles[:6], **DNA)
    turned = [read(circle, *way) for circle, way in zip(circles[:5], ways, strict=True)]
    assert stranger is None
    assert circpm.distance_matrix(turned, linear_pattern=True) == circpm.distance_matrix(circles[:5], **DNA)
    assert circpm.cluster([], 0) == circpm.common_origin([]) == []


def test_wrong_arguments_are_named():
    for wrong, words in [
        (0.1, "percentage"),
        ("10", "percentage"),
        ("100%", "below 1"),
        (-1, "negative"),
        (None, "needs"),
    ]:
        with pytest.raises(circpm.ArgumentError, match=words):
            circpm.cluster(["A"], wrong)
    for wrong, words in [("ACGT", "in a list"), ({"name": "ACGT"}, "values")]:
        with pytest.raises(TypeError, match=words):
            circpm.distance_matrix(wrong)
    with pytest.raises(circpm.ArgumentError, match="at least 1"):
        circpm.nearest(["A"], count=0)
    with pytest.raises(circpm.ArgumentError, match="block_size"):
        circpm.dask.cyclic_distances(["A"], block_size=0)


def test_progress_can_stop_a_call():
    def stop(done, total):
        if 0 < done < total:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        circpm.distance_matrix(families(2000, 1), progress=stop, **DNA)


def test_a_dask_cluster_gives_the_pairs_of_one_process():
    circles = families(10, 6)
    Random(2).shuffle(circles)
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
    no_dashboard = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**settings, **no_dashboard) as cluster, Client(cluster) as client:
        for sets in [(circles,), (circles[:25], circles[25:])]:
            local = circpm.cyclic_distances(*sets, max_distance="5%", **DNA)
            assert len(local) > 30
            assert circpm.dask.cyclic_distances(*sets, max_distance="5%", block_size=17, client=client, **DNA) == local
    assert circpm.dask.cyclic_distances(circles[:9]) == circpm.cyclic_distances(circles[:9])
    assert circpm.dask.cyclic_distances([]) == []
