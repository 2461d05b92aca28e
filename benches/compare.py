"""circpm beside sassy and Edlib: `make bench`. Prints Markdown tables, and draws the chart of docs/performance.md."""

import argparse
import ctypes
import functools
import math
import time
from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

import workloads as w
from rivals import BUILT, calls, edlib, edlib_distance, sassy
from workloads import best_seconds

import circpm

SIZES = [(32, 1), (32, 3), (100, 5), (100, 10), (1000, 10), (1000, 50), (1000, 100), (16000, 160)]


class Row(NamedTuple):
    case: str
    ours: float
    peer: str
    theirs: float


def ours(pattern: Any, text: bytes, k: int, metric: Any, places: list[int], **options: Any) -> float:
    """Set-up and `loci`, after a check that each of `places` lies in a locus, and that none is found without."""

    def search() -> list[circpm.Locus]:
        return circpm.Matcher(pattern, k, metric, **{"alphabet": "dna", **options}).loci(text)

    loci = search()
    assert all(any(locus.first <= place <= locus.last for locus in loci) for place in places)
    assert bool(loci) == bool(places)
    return best_seconds(search)


def beside_sassy(rng: Random, text: bytes, sizes: list[tuple[int, int]], kind: str = "") -> Iterator[Row]:
    for m, k in sizes:
        pattern, edited, places = w.with_copies(rng, text, m, k, indels=True)
        theirs = sassy([pattern], edited, k, "ascii" if kind else "dna").seconds
        alphabet = "bytes" if kind else "dna"
        mine = ours(pattern, edited, k, "edit", places, alphabet=alphabet)
        yield Row(f"{kind}edit, m={m}, k={k}", mine, "sassy, one rotation", theirs)
        if not kind:
            pattern, edited, places = w.with_copies(rng, text, m, k, indels=False)
            yield Row(f"Hamming, m={m}, k={k}", ours(pattern, edited, k, "hamming", places), "the same", theirs)


def scan(rng: Random, genome: bytes) -> Iterator[Row]:
    yield from beside_sassy(rng, genome, SIZES)


def noisy(rng: Random, genome: bytes) -> Iterator[Row]:
    yield from beside_sassy(rng, genome[:8_000_000], [(20, 4), (171, 34), (400, 80)])
    human, text = w.mitochondrion("human"), genome[:500_000] + w.mitochondrion("orang") + genome[500_000:1_000_000]
    mine, theirs = ours(human, text, 2600, "edit", [500_000]), edlib(w.turned(human, 576), text, 2600)
    yield Row("orangutan mtDNA in 1 Mbp, k=2600", mine, "Edlib, one rotation", theirs)


def repeats(rng: Random, _: bytes) -> Iterator[Row]:
    monomer = w.uniform(rng, 171)
    array = monomer + b"".join(w.with_errors(rng, monomer, rng.randrange(10, 50)) for _ in range(560))
    for k in (17, 34):
        theirs = sassy([w.turned(monomer, x) for x in range(171)], array, k).seconds
        yield Row(f"satellite, m=171, k={k}", ours(monomer, array, k, "edit", [0]), "sassy, all rotations", theirs)
    flawed = w.with_errors(rng, b"AC" * 500, 4, False), b"AC" * 500 + w.with_errors(rng, b"AC" * 499_500, 5000, False)
    near_miss = ((b"A" * 89 + b"C") * 11).ljust(1000, b"A"), b"A" * 1_000_000
    for name, (pattern, text), places in [("(AC)*", flawed, [0]), ("near misses", near_miss, [])]:
        theirs = edlib(pattern, text, 10)
        for metric in ("edit", "hamming"):
            mine = ours(pattern, text, 10, metric, places)
            yield Row(f"{name}, {metric}, m=1000, k=10", mine, "Edlib, one rotation", theirs)


def distance(rng: Random, genome: bytes) -> Iterator[Row]:
    human, plastid = w.mitochondrion("human"), genome[:150_000]
    for name, a, b, most in [
        ("human and orangutan mtDNA", human, w.mitochondrion("orang"), 2513),
        ("mtDNA, 1% apart", human, w.with_errors(rng, w.turned(human, 5000), 165), 165),
        ("150 kbp, 1% apart", plastid, w.with_errors(rng, w.turned(plastid, 70_000), 1500), 1500),
    ]:
        work = functools.partial(circpm.cyclic_distance, a, b, alphabet="dna")
        assert 0.9 * most < work().distance <= most
        yield Row(name, best_seconds(work), "Edlib on a+a, inexact", edlib(b, a + a, -1, with_starts=True))
    shape = w.uniform(rng, 70, b"01234567")
    contours = [w.turned(w.with_errors(rng, shape, 25, True, b"01234567"), rng.randrange(40)) for _ in range(1000)]
    total = functools.partial(calls.sum_of_pairs, (ctypes.c_char_p * 1000)(*(one * 2 for one in contours)), 1000, 200)
    assert total(False) == total(True)
    times = [best_seconds(functools.partial(total, by_edlib)) for by_edlib in (False, True)]
    yield Row("2,995 pairs of 70-letter chain codes", times[0], "Edlib, all rotations", times[1])


def chromosomes(rng: Random, _: bytes) -> Iterator[Row]:
    for name, first, second, record in [
        ("*V. cholerae* chromosome 2", "H1", "O1_biovar", 1),
        ("*E. coli* K-12 and DH1", "MG1655-K12", "DH1", 0),
        ("*S. aureus* COL and USA300", "COL", "USA300_FPR3757", 0),
    ]:
        a, b = w.chromosome(first, record), w.chromosome(second, record)
        a = w.turned(a, rng.randrange(len(a)))
        work = functools.partial(circpm.cyclic_distance, a, b, alphabet="dna", strands="both")
        found, began = work(), time.perf_counter()
        assert edlib_distance(w.oriented(a, found.rotation, found.strand), b) == found.distance
        theirs, mine = time.perf_counter() - began, best_seconds(work, budget=3)
        yield Row(f"{name}, {found.distance:,} edits", mine, "Edlib, told the rotation", theirs)
    shared = functools.partial(circpm.cyclic_distances, [a], [b], alphabet="dna", strands="both", threads=2)
    yield Row("the same on two threads", best_seconds(shared, 3), "one thread", mine)


def pairs(rng: Random, genome: bytes) -> Iterator[Row]:
    founder = genome[:359]
    variants = [w.with_errors(rng, founder, rng.randrange(8)) for _ in range(400)]
    circles = [w.turned(variant, rng.randrange(350)) for variant in variants]
    work = functools.partial(circpm.distance_matrix, circles, alphabet="dna", strands="both")
    linear = functools.partial(calls.sum_of_linear_pairs, (ctypes.c_char_p * 400)(*variants), 400, -1)
    assert 0.95 * linear() < sum(map(sum, work().tolist())) / 2 <= linear()
    yield Row(
        "all pairs of 400 variants of 359 bases", best_seconds(work), "Edlib, told the rotation", best_seconds(linear)
    )
    for count, length in [(400, 300), (8, 200_000)]:
        circles, most = [w.uniform(rng, length) for _ in range(count)], length // 20
        work = functools.partial(circpm.cyclic_distances, circles, max_distance=most, alphabet="dna", strands="both")
        assert not work()
        linear = functools.partial(calls.sum_of_linear_pairs, (ctypes.c_char_p * count)(*circles), count, most)
        case = f"all pairs of {count} unrelated circles of {length:,} bases, within 5%"
        yield Row(case, best_seconds(work), "Edlib, one rotation", best_seconds(linear))


def reads(rng: Random, genome: bytes) -> Iterator[Row]:
    def row(case: str, patterns: list[bytes], k: int, count: int, theirs: list[bytes], which: str, linear: bool) -> Row:
        text = genome[: 150 * count]
        matcher = circpm.Matcher(patterns, k, alphabet="dna", linear_pattern=linear)
        work = functools.partial(calls.loci_in_reads, matcher._handle, text, ctypes.c_size_t(count), 150)
        assert work() >= len(patterns)
        peer = sassy(theirs, text, k, read_len=150)
        return Row(f"{count:,} reads, {case}, k={k}", best_seconds(work), f"sassy, {which}{peer.mode}", peer.seconds)

    primers = [genome[at : at + 24] for at in rng.sample(range(0, 150 * 50_000, 150), 96)]
    yield row("96 linear primers, m=24", primers, 5, 50_000, primers, "", linear=True)
    circle = genome[3000:3020]
    rotations = [w.turned(circle, x) for x in range(20)]
    yield row("m=20", [circle], 4, 50_000, rotations, "all rotations, ", linear=False)
    for m, k in [(20, 2), (32, 3), (100, 5)]:
        patterns = [genome[3000 : 3000 + m]]
        yield row(f"m={m}", patterns, k, 300_000, patterns, "one rotation, ", linear=False)


def other(rng: Random, genome: bytes) -> Iterator[Row]:
    places = rng.sample(range(len(genome) - 300), 1000)
    patterns = [w.turned(genome[at : at + 300], rng.randrange(300)) for at in places]
    mine, theirs = ours(patterns, genome, 6, "edit", places), 250 * sassy(patterns[:4], genome, 6).seconds
    yield Row("1,000 patterns, m=300, k=6", mine, "sassy, one rotation of each", theirs)
    yield from beside_sassy(rng, w.uniform(rng, 32_000_000, w.AMINO_ACIDS), [(30, 3), (300, 60)], "protein, ")
    yield from beside_sassy(rng, w.english(), [(30, 3), (300, 30)], "English, ")


def itself(rng: Random, genome: bytes) -> Iterator[Row]:
    for m, k in [(32, 3), (100, 5), (1000, 10), (1000, 100), (16000, 160)]:
        pattern, text, places = w.with_copies(rng, genome, m, k, indels=True)
        one = ours(pattern, text, k, "edit", places)
        both = ours(pattern, text, k, "edit", places, strands="both")
        yield Row(f"both strands, m={m}, k={k}", both, "one strand", one)
        set_up = best_seconds(functools.partial(circpm.Matcher, pattern, k, alphabet="dna"))
        yield Row(f"set-up alone, m={m}, k={k}", set_up, "5 Mbp of its scan", (one - set_up) * 5e6 / len(text))
    pattern, text, places = w.with_copies(rng, genome, 400, 80, indels=True)
    times = [ours(pattern, text, 80, "edit", places, threads=threads) for threads in (2, 1)]
    yield Row("two threads, m=400, k=80", times[0], "one thread", times[1])
    pattern, text = b"AC" * 499 + b"GG", b"AC" * 500 + w.with_errors(rng, b"AC" * 2_000_000, 20_000, False)
    times = [ours(pattern, text, 10, "edit", [0], threads=threads) for threads in (2, 1)]
    yield Row("two threads, (AC)*, m=1000, k=10", times[0], "one thread", times[1])
    pattern, text, places = w.with_copies(rng, genome, 1000, 10, indels=True)
    yield Row("m=1000, k=10", ours(pattern, text, 10, "edit", places), "memchr", best_seconds(lambda: text.find(0)))


def chart(rows: list[Row], letters: int) -> str:
    """Throughput of the edit rows of `scan`, as pairs of bars."""
    speeds = [(row.case[6:], letters / row.ours / 1e9, letters / row.theirs / 1e9) for row in rows[::2]]
    scale = 430 / max(speed for _, speed, _ in speeds)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{60 + 42 * len(speeds)}" '
        'font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="white"/>',
        '<text x="10" y="24">Edit-distance search of bacterial DNA, GB/s on one core: <tspan fill="#0b63a8">circpm, '
        'all rotations</tspan>; <tspan fill="#777">sassy, one</tspan></text>',
    ]
    for index, (case, *pair) in enumerate(speeds):
        top = 44 + 42 * index
        parts.append(f'<text x="140" y="{top + 21}" text-anchor="end">{case}</text>')
        for y, speed, colour in zip((top, top + 17), pair, ("#0b63a8", "#999"), strict=True):
            parts.append(f'<rect x="150" y="{y}" width="{speed * scale:.1f}" height="15" fill="{colour}"/>')
            parts.append(f'<text x="{155 + speed * scale:.1f}" y="{y + 12}">{speed:.3g}</text>')
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    groups = {
        group.__name__: group for group in (scan, noisy, repeats, distance, chromosomes, pairs, reads, other, itself)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(groups), help=" ".join(groups))
    parser.add_argument("--random", action="store_true", help="64 Mbp of uniform DNA instead of the genomes")
    arguments = parser.parse_args()
    genome = w.uniform(Random(1), 64_000_000) if arguments.random else w.bacteria()
    for name in arguments.groups:
        print(f"\n## {name}\n\n| Case | circpm, ms | Beside | Its ms | Ratio |\n|---|--:|---|--:|--:|")
        rows = []
        for row in groups[name](Random(name), genome):
            rows.append(row)
            mine, theirs, ratio = (float(f"{x:.3g}") for x in (1e3 * row.ours, 1e3 * row.theirs, row.theirs / row.ours))
            print(f"| {row.case} | {mine:g} | {row.peer} | {theirs:g} | {ratio:g} |", flush=True)
        if name == "scan":
            print(f"\nGeometric mean: {math.prod(row.theirs / row.ours for row in rows) ** (1 / len(rows)):.1f}")
            (BUILT / "scan.svg").write_text(chart(rows, len(genome)))


if __name__ == "__main__":
    main()
