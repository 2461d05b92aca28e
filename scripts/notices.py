"""Writes the licence notices of everything that is linked into the library and the command.

Usage: notices.py OUTPUT

The texts are the crates' own files. CARGO, RUSTC and CARGO_BUILD_TARGET mean what they mean to cargo.
"""

import json
import os
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
KEPT = ROOT / "packaging" / "notices"
# Crates that are published without their repository's licence file: (repository, licence) -> our copy of that file.
UNPUBLISHED = {("https://github.com/zaeleus/noodles", "MIT"): KEPT / "noodles.txt"}
NOTICE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
# Words from the body of each licence, to tell its text from a file that only names it.
WORDING = {
    "Apache-2.0": "terms and conditions for use, reproduction, and distribution",
    "BSD-3-Clause": "may be used to endorse or promote products",
    "bzip2-1.0.6": "altered source versions must be plainly marked",
    "MIT": "permission is hereby granted, free of charge",
    "Unlicense": "free and unencumbered software released into the public domain",
    "Zlib": "altered source versions must be plainly marked",
}
WIDTH = 80


@dataclass(frozen=True)
class Crate:
    """A dependency, with its SPDX licence expression and the texts of its notices by file name."""

    name: str
    licence: str
    texts: dict[str, str]


def run(tool: str, *arguments: str) -> str:
    """What cargo or rustc prints."""
    command = [os.environ.get(tool.upper(), tool), *arguments]
    try:
        return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"notices: cannot list the dependencies without a working {tool}: {error}")


def linked(package: str, target: str) -> set[str]:
    """The "name version" of each crate in a package's code.

    `cargo metadata` cannot tell: its graph also has the features that only tests and build scripts turn on.
    """
    edges = ["--edges=normal,no-proc-macro", "--prefix=none", "--color=never"]
    tree = run("cargo", "tree", "--locked", f"--package={package}", f"--target={target}", *edges)
    return {f"{name} {version}" for name, version in re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE)}


def words(text: str) -> str:
    """A text without its layout."""
    return " ".join(text.split())


def covered(expression: str, texts: str) -> bool:
    """Whether `texts` holds the licences of one of the choices that an SPDX expression offers."""
    while group := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(group[0], str(covered(group[1], texts)))
    found = {"True"} | {licence for licence, wording in WORDING.items() if wording in texts}
    return any(
        all(term.strip() in found for term in choice.split(" AND ")) for choice in re.split(" OR |/", expression)
    )


def read_crate(package: dict[str, Any]) -> Crate:
    """Reads the notices of one package of `cargo metadata`, and exits unless they cover its licence."""
    name, licence = f"{package['name']} {package['version']}", package["license"] or "no stated licence"
    files = [path for path in Path(package["manifest_path"]).parent.iterdir() if NOTICE_NAME.match(path.name)]
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(files) if path.is_file()}
    if not texts and (copy := UNPUBLISHED.get((package["repository"], licence))):
        texts = {"from its repository": copy.read_text(encoding="utf-8")}
    if not covered(licence, words(" ".join(texts.values())).lower()):
        sys.exit(
            f"notices: {name} ({licence}) has no licence text that is known here. In scripts/notices.py, "
            "add a new licence to WORDING, or a file that the crate leaves out to UNPUBLISHED."
        )
    return Crate(name, licence, texts)


def section(title: str, body: str) -> str:
    """A text under a ruled title."""
    rule, heading = "=" * WIDTH, textwrap.fill(title, WIDTH, break_on_hyphens=False)
    return "\n".join([rule, heading, rule, "", body.strip("\n").rstrip(), "", ""])


def render(crates: list[Crate], in_library: set[str]) -> str:
    """The list of crates, then each distinct text once, under the names of the crates that carry it."""
    carriers: dict[str, tuple[str, list[str]]] = {}
    for crate in crates:
        for file, text in crate.texts.items():
            carriers.setdefault(words(text), (text, []))[1].append(f"{crate.name} ({file})")

    def listed(library: bool) -> str:
        return "\n".join(f"{crate.name}: {crate.licence}" for crate in crates if (crate.name in in_library) == library)

    return "".join(
        [
            "circpm's library and command contain the Rust standard library and these crates.\n\n",
            section("Crates in the library and the command", listed(True)),
            section("Crates in the command only", listed(False)),
            section("The Rust standard library", (KEPT / "rust-std.txt").read_text(encoding="utf-8")),
            *(section(", ".join(names), text) for text, names in carriers.values()),
        ]
    )


def main(output: Path) -> None:
    """Writes the notices for the platform that cargo builds for."""
    target = os.environ.get("CARGO_BUILD_TARGET") or re.findall(r"^host: (\S+)", run("rustc", "-vV"), re.MULTILINE)[0]
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={target}"))
    packages = {f"{package['name']} {package['version']}": package for package in metadata["packages"]}
    used = [packages[name] for name in sorted(linked("circpm-cli", target))]
    crates = [read_crate(package) for package in used if package["id"] not in metadata["workspace_members"]]
    output.write_text(render(crates, linked("circpm", target)), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
