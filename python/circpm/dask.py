"""Many sequence files on a Dask cluster. It needs the extra: `pip install "circpm[dask]"`."""

import gzip
import itertools
import os
import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from . import ArgumentError, Matcher
from ._results import Strand

try:
    from Bio import SeqIO
    from dask.base import compute
    from dask.delayed import delayed
except ImportError as missing:
    raise ImportError(f'circpm.dask needs {missing.name}: pip install "circpm[dask]"') from missing

__all__ = ["Hit", "search_file", "search_files"]

Report = Literal["loci", "matches", "copies", "best"]
_FORMATS = {">": "fasta", "@": "fastq", "L": "genbank"}
#: The marks that the command line knows. The group holds those of a circle.
_MARKS = re.compile(
    r"(?<![a-z0-9])(?:(circular=(?:true|yes|y)|topology=circular)|circular=(?:false|no|n)|topology=linear)(?![a-z0-9])",
    re.IGNORECASE,
)


class Hit(NamedTuple):
    """A match, or the best match of a locus, in one record of one file."""

    file: str
    text: str
    start: int
    end: int
    rotation: int
    distance: int
    pattern: int
    strand: Strand


def search_file(matcher: Matcher, path: str | os.PathLike[str], report: Report = "loci") -> list[Hit]:
    """Searches a FASTA, FASTQ or GenBank file, plain or gzip, in this process.

    A record is a circle when its LOCUS line says so, or its header has a mark such as `circular=true`.
    """
    if report not in ("loci", "matches", "copies", "best"):
        raise ArgumentError(f"report must be 'loci', 'matches', 'copies' or 'best', not {report!r}")
    hits = []
    for record in _records(os.fspath(path)):
        # The last mark counts, and a LOCUS line overrules the description.
        marks = _MARKS.findall(f"{record.description} topology={record.annotations.get('topology')}")
        circular = bool(marks and marks[-1])
        found = getattr(matcher, report)(record.seq, circular=circular)
        rows = found if isinstance(found, list) else filter(None, [found])
        hits += [Hit(os.fspath(path), record.id, *row[:6]) for row in rows]
    return hits


def search_files(
    matcher: Matcher, paths: Iterable[str | os.PathLike[str]], report: Report = "loci", *, client: Any = None
) -> list[Hit]:
    """`search_file` for each path, as tasks of `client` or of Dask's current scheduler. Rows keep the paths' order.

    Every worker needs circpm, and must see the files under these paths.
    """
    shared = delayed(matcher, traverse=False)
    tasks = [delayed(search_file)(shared, os.fspath(path), report) for path in paths]
    return list(itertools.chain.from_iterable(compute(*tasks, scheduler=client)))


def _records(path: str) -> Iterable[Any]:
    with open(path, "rb") as raw:
        opener: Any = gzip.open if raw.read(2) == b"\x1f\x8b" else open
    try:
        with opener(path, "rt", encoding="utf-8-sig", errors="replace") as lines:
            beginning, first = lines.tell(), lines.readline()
            while first.isspace():
                beginning, first = lines.tell(), lines.readline()
            if not first:
                return
            if first[0] not in _FORMATS:
                raise ValueError("this is not FASTA, FASTQ or GenBank")
            lines.seek(beginning)
            for record in SeqIO.parse(lines, _FORMATS[first[0]]):
                if not record.seq.defined:
                    raise ValueError(f"record {record.id} has no sequence")
                yield record
    except (ValueError, EOFError, gzip.BadGzipFile) as error:
        raise ArgumentError(f"{path}: {error}") from error
