"""Maps edit search over pattern length, error rate and kind of text: `make bench BENCH=grid.py`.

Each cell is the time of the faster of sassy and Edlib on one rotation, divided by circpm's on all rotations.
"""

import argparse
import math
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

import rivals
import workloads as w

import circpm

LENGTHS = [16, 50, 170, 600, 2500, 16_000]
PERCENTS = [2, 8, 15, 22, 30]
TEXT_LEN = 1_000_000
ARRAY_LEN = 200_000
# A search is stopped after so many seconds, or 20 times its peer's if that is more.
PATIENCE = 2.0
# The time for repeated runs of one tool on one cell.
BUDGET = 0.1
# The least ratio of each colour, with its ink. Slow cells are the loud ones.
COLOURS = [
    (10, "#7fb2d9", "black", "10\u00d7 or more"),
    (2, "#b9d6ea", "black", "2 to 10"),
    (1, "#e6f0f7", "black", "1 to 2"),
    (0.5, "#fdd9a8", "black", "0.5 to 1"),
    (0.1, "#f2914a", "black", "0.1 to 0.5"),
    (0, "#a81c1c", "white", "below 0.1"),
]
CELL_WIDTH, CELL_HEIGHT, LABEL_WIDTH, PANELS_ACROSS = 46, 25, 62, 3


class Case(NamedTuple):
    text: bytes
    # Where a copy within k begins.
    places: list[int]
    is_circular: bool = False


class Cell(NamedTuple):
    ratio: float
    # Then the ratio is an upper bound.
    was_stopped: bool

    def __str__(self) -> str:
        return "<" * self.was_stopped + (
            f"{self.ratio:.0f}" if self.ratio >= 10 else f"{self.ratio:.{2 if self.ratio >= 0.01 else 1}g}"
        )


def absent(rng: Random, pattern: bytes, k: int, background: bytes) -> Case:
    return Case(background, [])


def planted(rng: Random, pattern: bytes, errors: int, background: bytes) -> Case:
    text, places = bytearray(background), list(range(len(background) // 8, len(background), len(background) // 4))
    for place in places:
        copy = w.with_errors(rng, w.turned(pattern, rng.randrange(len(pattern))), errors)
        text[place : place + len(copy)] = copy
    return Case(bytes(text), places)


def close(rng: Random, pattern: bytes, k: int, background: bytes) -> Case:
    return planted(rng, pattern, k // 10, background)


def distant(rng: Random, pattern: bytes, k: int, background: bytes) -> Case:
    return planted(rng, pattern, k * 9 // 10, background)


def array(rng: Random, pattern: bytes, k: int, _: bytes) -> Case:
    return Case(b"".join(w.with_errors(rng, pattern, k // 2) for _ in range(ARRAY_LEN // len(pattern))), [0])


def circle(rng: Random, pattern: bytes, k: int, _: bytes) -> Case:
    return Case(w.with_errors(rng, w.turned(pattern, len(pattern) // 3), k // 10), [0], is_circular=True)


KINDS: dict[str, tuple[str, Callable[[Random, bytes, int, bytes], Case]]] = {
    "absent": ("No copy planted in 1 Mbp", absent),
    "close": ("Four copies at k/10 in 1 Mbp", close),
    "distant": ("Four copies at 9k/10 in 1 Mbp", distant),
    "array": ("A 200 kbp array of copies at k/2", array),
    "circle": ("One circular copy at k/10", circle),
}


def measure(kind: str, m: int, percent: int, genome: bytes) -> Cell:
    rng, k = Random(f"{kind} {m} {percent}"), m * percent // 100
    source = rng.randrange(TEXT_LEN, 2 * TEXT_LEN)
    pattern = genome[source : source + m]
    text, places, is_circular = KINDS[kind][1](rng, pattern, k, genome[:TEXT_LEN])
    # A linear tool must see a circle twice to find a copy across its origin.
    unrolled = text * 2 if is_circular else text
    theirs = min(rivals.sassy([pattern], unrolled, k).seconds, rivals.edlib(pattern, unrolled, k, budget=BUDGET))

    def stop_when_late(done: int, total: int) -> None:
        if time.perf_counter() - began > patience:
            raise TimeoutError

    began, patience = time.perf_counter(), max(PATIENCE, 20 * theirs)
    try:
        loci = circpm.Matcher(pattern, k, alphabet="dna").loci(text, circular=is_circular, progress=stop_when_late)
    except TimeoutError:
        return Cell(theirs / patience, was_stopped=True)
    first_run = time.perf_counter() - began
    spans = [(locus.first, locus.last) for locus in loci]
    for place in places:
        assert any(first <= at <= last for first, last in spans for at in (place, place + len(text))), "a copy is lost"

    def search() -> None:
        assert rivals.calls.loci_in_text(pattern, m, k, text, len(text), is_circular) == len(loci)

    # A short search is timed from C, since Python's own cost would hide it.
    ours = first_run if first_run > 5 * BUDGET else w.best_seconds(search, BUDGET)
    return Cell(theirs / ours, was_stopped=False)


def label(x: float, y: float, words: object, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" {attributes}>{str(words).replace("<", "&lt;")}</text>'


def box(x: float, y: float, fill: str) -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{CELL_WIDTH - 1}" height="{CELL_HEIGHT - 1}" fill="{fill}"/>'


def panel(title: str, rows: dict[int, dict[int, Cell]]) -> list[str]:
    """One kind of text: a row for each length, and a column for each error rate."""
    parts = [
        label(LABEL_WIDTH, 14, title, 'font-weight="bold"'),
        label(LABEL_WIDTH - 6, 34, "m \\ k/m", 'text-anchor="end"'),
    ]
    for row, (m, cells) in enumerate(rows.items()):
        y = 40 + row * CELL_HEIGHT
        parts.append(label(LABEL_WIDTH - 6, y + 16, f"{m:,}", 'text-anchor="end"'))
        for column, (percent, cell) in enumerate(cells.items()):
            x = LABEL_WIDTH + column * CELL_WIDTH
            fill, ink = next((fill, ink) for least, fill, ink, _ in COLOURS if cell.ratio >= least)
            parts += [box(x, y, fill), label(x + CELL_WIDTH / 2, y + 16, cell, f'text-anchor="middle" fill="{ink}"')]
            if row == 0:
                parts.append(label(x + CELL_WIDTH / 2, 34, f"{percent}%", 'text-anchor="middle"'))
    return parts


def legend() -> list[str]:
    parts = [label(LABEL_WIDTH, 14, "Speed beside the peer", 'font-weight="bold"')]
    for row, (_, fill, _, words) in enumerate(COLOURS):
        y = 40 + row * CELL_HEIGHT
        parts += [box(LABEL_WIDTH, y, fill), label(LABEL_WIDTH + CELL_WIDTH + 8, y + 16, words)]
    return parts


def picture(grid: dict[str, dict[int, dict[int, Cell]]], summary: str) -> str:
    panels = [*(panel(KINDS[kind][0], rows) for kind, rows in grid.items()), legend()]
    rows = next(iter(grid.values()))
    width = LABEL_WIDTH + CELL_WIDTH * max(len(PERCENTS), *map(len, rows.values())) + 8
    height = 56 + CELL_HEIGHT * max(len(COLOURS), len(rows))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PANELS_ACROSS * width + 10}" '
        f'height="{math.ceil(len(panels) / PANELS_ACROSS) * height + 60}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        label(14, 22, "Edit search of all rotations, beside the faster of sassy and Edlib on one", 'font-size="15"'),
        label(14, 42, summary),
    ]
    for nth, inside in enumerate(panels):
        row, column = divmod(nth, PANELS_ACROSS)
        parts += [f'<g transform="translate({column * width} {60 + row * height})">', *inside, "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    parser.add_argument("--lengths", nargs="+", type=int, default=LENGTHS)
    parser.add_argument("--percents", nargs="+", type=int, default=PERCENTS)
    parser.add_argument("--random", action="store_true", help="uniform DNA instead of the genomes")
    parser.add_argument("--output", type=Path, default=w.ROOT / "docs" / "grid.svg", help="default: docs/grid.svg")
    arguments = parser.parse_args()
    if not all(1 <= m <= TEXT_LEN // 10 for m in arguments.lengths) or not all(
        0 <= p < 100 for p in arguments.percents
    ):
        parser.error(f"lengths run from 1 to {TEXT_LEN // 10}, and percents from 0 to 99")
    genome = w.uniform(Random(1), 3 * TEXT_LEN) if arguments.random else w.bacteria()
    grid: dict[str, dict[int, dict[int, Cell]]] = {kind: {} for kind in arguments.kinds}
    for kind, rows in grid.items():
        print(f"\n{kind:>7}" + "".join(f"{percent:7}%" for percent in arguments.percents))
        for m in arguments.lengths:
            rows[m] = {percent: measure(kind, m, percent, genome) for percent in arguments.percents}
            print(f"{m:7}" + "".join(f"{cell!s:>8}" for cell in rows[m].values()), flush=True)
    cells = sorted(cell for rows in grid.values() for row in rows.values() for cell in row.values())
    summary = f"{sum(cell.ratio >= 1 for cell in cells)} of {len(cells)} cells reach 1. The slowest is at {cells[0]}."
    summary += " A < marks a search that was stopped." * any(cell.was_stopped for cell in cells)
    print(f"\n{summary}")
    arguments.output.write_text(picture(grid, summary))


if __name__ == "__main__":
    main()
