"""Reading files, with the command line's own reader.

The `circpm` command that is installed with this package reads the file in a process of its own and hands over the
records, in the frames that its `convert/frames.rs` describes. So the library needs no parser and no decompressor.
"""

import contextlib
import functools
import json
import os
import shutil
import subprocess
import warnings
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal, cast

from ._abi import code
from ._errors import ArgumentError, Error
from ._options import Alphabet
from ._results import Strand

FilePath = str | os.PathLike[str]
_ALPHABETS = dict.fromkeys(["auto", "dna", "iupac", "caseless", "bytes"], 0)
_CIRCULAR = {b"": None, b"linear": False, b"circular": True}
_NUCLEOTIDES = b"ACGTUNRYSWKMBDHVacgtunryswkmbdhv"


class InputWarning(UserWarning):
    """A file could be read, but perhaps not as it was meant."""


@dataclass(frozen=True, slots=True)
class Feature:
    """An annotation. `location` is in GenBank's notation, and `parts` are its (start, end, strand) in reading order."""

    kind: str
    label: str
    location: str
    parts: tuple[tuple[int, int, Strand], ...]
    qualifiers: tuple[tuple[str, str | None], ...] = field(repr=False)


@dataclass(frozen=True, slots=True)
class Record:
    """One sequence of a file. `circular` is None where the file does not say."""

    name: str
    description: str
    letters: bytes = field(repr=False)
    circular: bool | None
    qualities: bytes | None = field(default=None, repr=False)
    features: tuple[Feature, ...] = field(default=(), repr=False)


def read(
    path: FilePath,
    *,
    alphabet: Alphabet | Literal["auto"] = "auto",
    circular_names: FilePath | None = None,
    name_by_version: bool = False,
    features: bool = False,
    qualities: bool = False,
) -> Generator[Record, None, None]:
    """The records of a file in any format that the command line reads, one by one and exactly as it reads them.

    `alphabet`, `circular_names` and `name_by_version` are its flags of those names. `features` and `qualities` (as in
    FASTQ) fill those fields where the format has them. A file that cannot be opened raises OSError at once. A bad
    record raises ArgumentError when its turn comes, and a doubtful one gives an InputWarning.
    """
    flags = reading_flags(alphabet, circular_names, name_by_version)
    flags += ["--with-features"] * bool(features) + ["--with-qualities"] * bool(qualities)
    return records(path, flags, functools.partial(warnings.warn, category=InputWarning, stacklevel=3))


def reading_flags(alphabet: str, circular_names: FilePath | None, name_by_version: bool) -> list[str]:
    """The command's flags. They hold no relative path, so they mean the same on a worker."""
    code("alphabet", alphabet, _ALPHABETS)
    flags = [f"--alphabet={alphabet}"] + ["--name-by-version"] * bool(name_by_version)
    return flags if circular_names is None else [*flags, f"--circular-names={Path(circular_names).absolute()}"]


def records(
    path: FilePath, flags: list[str], warn: Callable[[str], object], *, refuses_prose: bool = False
) -> Generator[Record, None, None]:
    """`refuses_prose` makes text in no format an error, unless it is nucleotides."""

    def generate() -> Generator[Record | None, None, None]:
        with _reader(path, flags) as frames:
            yield None
            yield from _unframed(frames, os.fsdecode(path), warn, refuses_prose)

    # Once it has started, it has opened the file, and it ends the reader however it is dropped.
    started = generate()
    next(started)
    return cast(Generator[Record, None, None], started)


@functools.cache
def _command() -> str:
    """The command that was built or installed with the library, and only failing that the one on the PATH."""
    if library := os.environ.get("CIRCPM_LIBRARY"):
        folders = [Path(library).parent, Path(library).parent.parent / "bin"]
    else:
        from importlib import metadata  # It takes as long to import as this whole package.

        site = Path(__file__).parent.parent
        files = [
            file for found in metadata.distributions(name="circpm", path=[str(site)]) for file in found.files or ()
        ]
        # `pip install --target` moves the command, and leaves the list of files as it was.
        folders = [site / "bin", *(site / file.parent for file in files if file.name in ("circpm", "circpm.exe"))]
    command = shutil.which("circpm", path=os.pathsep.join(map(str, folders))) or shutil.which("circpm")
    if command is None:
        raise Error("reading files needs the circpm command, which is neither beside the library nor on the PATH")
    return os.path.abspath(command)


@contextlib.contextmanager
def _reader(path: FilePath, flags: list[str]) -> Generator[IO[bytes], None, None]:
    name = os.fsdecode(path)
    with open(name, "rb") as file:
        # In a session of its own it outlives a Ctrl-C that the program catches, as a notebook does.
        process = subprocess.Popen(
            [_command(), "convert", f"--frames-of={name}", *flags],
            stdin=file,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
    with process:
        try:
            yield cast(IO[bytes], process.stdout)
            complaint = process.communicate()[1].decode(errors="replace").strip().removeprefix("circpm: error: ")
        finally:
            process.kill()
    if process.returncode == 1:
        raise ArgumentError(complaint)
    if process.returncode != 0:
        raise Error(f"{name}: its reader, {_command()}, ended with status {process.returncode}: {complaint}")


def _unframed(
    frames: IO[bytes], path: str, warn: Callable[[str], object], refuses_prose: bool
) -> Generator[Record, None, None]:
    """Ends early if a frame is cut short, which the reader's exit status then explains."""
    is_bare = False
    while (line := frames.readline()).endswith(b"\n"):
        kind, _, text = line[:-1].partition(b"\t")
        if kind == b"record":
            letter_count, quality_count, topology, features, name, description = text.split(b"\t", 5)
            letters, qualities = frames.read(int(letter_count)), frames.read(int(quality_count))
            if len(letters) + len(qualities) < int(letter_count) + int(quality_count):
                return
            if is_bare and refuses_prose and letters.translate(None, _NUCLEOTIDES):
                raise ArgumentError(
                    f"{path}: this is not FASTA or another format of sequences, nor plain nucleotides; "
                    "to search it all the same, put a '>name' line above it"
                )
            annotations = tuple(_feature(*one) for one in json.loads(features)) if features else ()
            yield Record(
                name.decode(), description.decode(), letters, _CIRCULAR[topology], qualities or None, annotations
            )
        elif kind == b"bare":
            is_bare = True
        elif kind == b"warning":
            warn(f"{path}: {text.decode()}")
        else:
            raise ArgumentError(f"{path}: {text.decode()}")


def _feature(kind: str, label: str, location: str, parts: list[Any], qualifiers: list[Any]) -> Feature:
    return Feature(kind, label, location, tuple(map(tuple, parts)), tuple(map(tuple, qualifiers)))
