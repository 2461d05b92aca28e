"""Keeps include/circpm.abi, the record of the C ABI on 64-bit platforms.

abi_record.py check LIBRARY    fails if anything recorded has changed or gone, or something new is not recorded
abi_record.py add LIBRARY      records what is new; it never drops a line
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

INCLUDE = Path(__file__).resolve().parent.parent / "include"
RECORD = INCLUDE / "circpm.abi"


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def without_names(parameters: str) -> str:
    return ", ".join(re.sub(r"(?<=[ *])\w+$", "", part.strip()).strip() for part in parameters.split(","))


def layouts(header: str) -> list[str]:
    """Constants, sizes and offsets, as the C compiler sees them."""
    prints = [
        f'printf("constant {name} %lld\\n", (long long){name});'
        for name in re.findall(r"#define (CIRCPM_(?!VERSION|H\b)\w+)", header)
    ]
    for struct, body in re.findall(r"typedef (\w+) \{(.*?)\}", header, re.DOTALL):
        prints.append(f'printf("struct {struct} size %zu\\n", sizeof({struct}));')
        for kind, field in re.findall(r"\s*([^;]*?) ?(\w+);", body):
            prints.append(f'printf("field {struct}.{field} {kind} at %zu\\n", offsetof({struct}, {field}));')
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "layouts.c"), Path(folder, "layouts")
        source.write_text("#include <circpm.h>\n#include <stdio.h>\nint main(void) {" + "\n".join(prints) + "}")
        output_of("cc", f"-I{INCLUDE}", source, "-o", program)
        return output_of(program).splitlines()


def current_abi(library: str) -> set[str]:
    header = re.sub(r"/\*.*?\*/|\bstruct ", "", (INCLUDE / "circpm.h").read_text(), flags=re.DOTALL)
    facts = layouts(header)
    facts += [f"typedef {name} {kind}" for kind, name in re.findall(r"typedef (\w+) (\w+);", header)]
    for head, parameters in re.findall(r"^(\w[^\n(]*(?:\(\*\w+\))?)\(([^()]*)\);", header, re.MULTILINE):
        facts.append(f"function {head}({without_names(parameters)})")
    facts += [f"symbol {name}" for name in re.findall(r" T _?(circpm_\w+)", output_of("nm", "-g", library))]
    return set(facts)


def main(action: str, library: str) -> int:
    recorded, current = set(RECORD.read_text().splitlines()), current_abi(library)
    if action == "add":
        recorded |= current
        RECORD.write_text("".join(f"{fact}\n" for fact in sorted(recorded)))
    for fact in sorted(recorded - current):
        print(f"changed or gone, which breaks existing programs: {fact}")
    for fact in sorted(current - recorded):
        print(f"new, so run `make abi`: {fact}")
    return int(recorded != current)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
