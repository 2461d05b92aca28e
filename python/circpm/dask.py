"""Many sequence files on a Dask cluster. It needs the extra: `pip install "circpm[dask]"`."""

import contextlib
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from . import ArgumentError, Error, Matcher
from ._cancel import Cancellation
from ._read import FilePath, InputWarning, reading_flags, records
from ._results import Strand

try:
    from dask.base import compute
    from dask.delayed import delayed
except ImportError as missing:
    raise ImportError(f'circpm.dask needs {missing.name}: pip install "circpm[dask]"') from missing

from ._dask_sets import cyclic_distances

__all__ = ["Hit", "cyclic_distances", "search_file", "search_files"]

Report = Literal["loci", "matches", "copies", "tiling", "best"]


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


def search_file(
    matcher: Matcher,
    path: FilePath,
    report: Report = "loci",
    *,
    circular_names: FilePath | None = None,
    name_by_version: bool = False,
) -> list[Hit]:
    """Searches each record that `circpm.read` gives for the matcher's alphabet, as a circle if the file says so.

    Text in no format must be nucleotides, so that a stray note among the files is an error.
    """
    search = _FileSearch(matcher, report, circular_names, name_by_version)
    return _gathered([search.run(os.fspath(path), os.fspath(path), None)])


def search_files(
    matcher: Matcher,
    paths: Iterable[FilePath],
    report: Report = "loci",
    *,
    circular_names: FilePath | None = None,
    name_by_version: bool = False,
    client: Any = None,
) -> list[Hit]:
    """`search_file` for each path, as tasks of `client` or of Dask's current scheduler. Rows keep the paths' order.

    Relative paths start from this process's directory. Every worker needs circpm, and must see the files under the
    same absolute paths. Ctrl-C, or an error in one file, stops all the tasks.
    """
    if isinstance(paths, str | os.PathLike):
        raise ArgumentError(f"paths must be a list; for one file, give [{paths!r}]")
    search = delayed(_FileSearch(matcher, report, circular_names, name_by_version), traverse=False)
    with Cancellation() as cancellation:
        tasks = [search.run(str(Path(path).absolute()), os.fspath(path), cancellation) for path in paths]
        return _gathered(compute(*tasks, scheduler=client))


class _FileSearch:
    """What the tasks of one call share."""

    def __init__(self, matcher: Matcher, report: Report, circular_names: FilePath | None, by_version: bool) -> None:
        if report not in get_args(Report):
            raise ArgumentError(f"report must be one of {', '.join(map(repr, get_args(Report)))}, not {report!r}")
        self._matcher: Matcher = matcher
        self._report: Report = report
        self._flags: list[str] = reading_flags(matcher._options["alphabet"], circular_names, by_version)

    def run(self, path: str, shown: str, cancellation: Cancellation | None) -> tuple[list[Hit], list[str]]:
        """The rows of the file at `path`, which they call `shown`, and the warnings: a worker has no one to tell."""
        check = cancellation.watch() if cancellation else None
        search = getattr(self._matcher, self._report)
        hits: list[Hit] = []
        doubts: list[str] = []
        with contextlib.closing(records(path, self._flags, doubts.append, refuses_prose=True)) as texts:
            for text in texts:
                if check:
                    check()
                try:
                    found = search(text.letters, circular=bool(text.circular), progress=check)
                except (Error, MemoryError) as error:
                    raise type(error)(f"{path}: record {text.name!r}: {error}") from error
                rows = found if isinstance(found, list) else filter(None, [found])
                hits += [Hit(shown, text.name, *row[:6]) for row in rows]
        return hits, doubts


def _gathered(results: Iterable[tuple[list[Hit], list[str]]]) -> list[Hit]:
    rows: list[Hit] = []
    for hits, doubts in results:
        rows += hits
        for doubt in doubts:
            warnings.warn(doubt, InputWarning, stacklevel=3)
    return rows
