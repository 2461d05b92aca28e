"""Seeded inputs and a timer for the benchmark scripts."""

import gzip
import time
from collections.abc import Callable
from pathlib import Path
from random import Random

ROOT = Path(__file__).resolve().parent.parent
GENOMES = Path("/usr/share/doc/ragout/examples")
BASES = b"ACGT"
AMINO_ACIDS = b"ACDEFGHIKLMNPQRSTVWY"


def best_seconds(work: Callable[[], object], budget: float = 0.5) -> float:
    """The least wall time of up to seven runs."""
    times: list[float] = []
    while len(times) < 7 and sum(times) < budget:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def uniform(rng: Random, length: int, letters: bytes = BASES) -> bytes:
    return rng.randbytes(length).translate(bytes(letters[byte % len(letters)] for byte in range(256)))


def sequence_of(fasta: bytes) -> bytes:
    """All records joined, with nothing but A, C, G and T."""
    joined = b"".join(line for line in fasta.splitlines() if not line.startswith(b">")).upper()
    return joined.translate(None, bytes(set(range(256)) - set(BASES)))


def mitochondrion(species: str) -> bytes:
    return sequence_of((ROOT / "data" / f"MT-{species}.fa").read_bytes())


def bacteria() -> bytes:
    """The 16 reference genomes in Debian's ragout-examples: 48 Mbp."""
    paths = sorted(GENOMES.glob("*/references/*.fasta.gz"))
    if not paths:
        raise SystemExit("install Debian's ragout-examples")
    return b"".join(sequence_of(gzip.decompress(path.read_bytes())) for path in paths)


def chromosome(strain: str, record: int) -> bytes:
    """One record of a genome in ragout-examples, with all its letters."""
    path = next(GENOMES.rglob(f"{strain}.fasta.gz"))
    return b"".join(gzip.decompress(path.read_bytes()).split(b"\n>")[record].splitlines()[1:]).upper()


def english() -> bytes:
    """The dictionary in Debian's dict-gcide, as printable ASCII with single spaces."""
    text = b" ".join(gzip.decompress(Path("/usr/share/dictd/gcide.dict.dz").read_bytes()).split())
    return text.translate(None, bytes([*range(32), *range(127, 256)]))


def turned(letters: bytes, rotation: int) -> bytes:
    return letters[rotation:] + letters[:rotation]


def oriented(letters: bytes, rotation: int, strand: str) -> bytes:
    complements = bytes.maketrans(b"ACGTRYKMBDHV", b"TGCAYRMKVHDB")
    return turned(letters, rotation) if strand == "+" else turned(letters, rotation)[::-1].translate(complements)


def with_errors(rng: Random, letters: bytes, errors: int, indels: bool = True, alphabet: bytes = BASES) -> bytes:
    out = bytearray(letters)
    for at in sorted(rng.sample(range(len(out)), errors), reverse=True):
        other = bytes([rng.choice(alphabet.replace(out[at : at + 1], b""))])
        out[at : at + 1] = rng.choice([other, other, b"", other + out[at : at + 1]]) if indels else other
    return bytes(out)


def with_copies(rng: Random, text: bytes, m: int, k: int, indels: bool) -> tuple[bytes, bytes, list[int]]:
    """A pattern cut from the text, the text with eight rotated copies at k / 2 errors, and their places."""
    source = rng.randrange(len(text) - m)
    pattern, out = text[source : source + m], bytearray(text)
    places = list(range(len(text) // 16, len(text) - 2 * m, len(text) // 8))
    for place in places:
        copy = with_errors(rng, turned(pattern, rng.randrange(m)), k // 2, indels, bytes(set(text[:9999])))
        out[place : place + len(copy)] = copy
    return pattern, bytes(out), places
