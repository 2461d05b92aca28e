"""Nanoseconds for each letter of text over a grid of m and k/m. A * marks over 3x the cell to its left or above it."""

import argparse
from random import Random

import workloads as w

import circpm

LENGTHS = [8, 12, 16, 24, 32, 50, 100, 200, 400, 1000, 3000, 10_000, 30_000, 100_000]
PERCENTS = [0, 1, 2, 4, 6, 8, 10, 12, 14, 17, 20, 23, 26, 30]


def nanoseconds(text: bytes, m: int, k: int, metric: str) -> float:
    """With a pattern from elsewhere in the text, and on less of it where a letter is dear."""
    matcher, n = circpm.Matcher(text[-m - 5000 : -5000], k, metric, alphabet="dna"), max(4 * m, 100_000)
    while True:
        part = memoryview(text)[:n]
        seconds = w.best_seconds(lambda part=part: matcher.loci(part), budget=0.02)
        if seconds > 0.01 or 8 * n > len(text):
            return 1e9 * seconds / n
        n *= 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--random", action="store_true", help="uniform DNA instead of the genomes")
    text = w.uniform(Random(1), 48_000_000) if parser.parse_args().random else w.bacteria()
    for metric in ("edit", "hamming"):
        print(f"\n{metric:>7}" + "".join(f"{percent:7}%" for percent in PERCENTS))
        above = [float("inf")] * len(PERCENTS)
        for m in LENGTHS:
            row = [nanoseconds(text, m, m * percent // 100, metric) for percent in PERCENTS]
            marks = [" *"[now > 3 * min(left, up)] for now, left, up in zip(row, [row[0], *row], above, strict=False)]
            print(f"{m:7}" + "".join(f"{cell:7.2f}{mark}" for cell, mark in zip(row, marks, strict=True)), flush=True)
            above = row


if __name__ == "__main__":
    main()
