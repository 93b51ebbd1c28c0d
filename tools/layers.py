"""Checks that includes point down only, as docs/architecture.md draws the floors, and that no two
headers of the engine define one type.

    python3 tools/layers.py [ROOT]
"""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import Iterator

# From the ground up. A folder may include itself and those before it. Each public header belongs to the
# folder that implements it.
FLOORS: dict[str, list[str]] = {
    "format": ["error.hpp"],
    "engine/bits": ["discard.hpp", "types.hpp"],
    "engine/input": ["input.hpp"],
    "engine/text": [],
    "engine/block_trie": [],
    "engine/suffix_tree": [],
    "engine/shard": [],
    "engine/search": ["grep.hpp", "query.hpp", "mems.hpp", "next.hpp", "repeats.hpp"],
    "engine/index": ["index.hpp", "merge.hpp", "reloading_index.hpp", "table.hpp"],
    "engine/build": ["build.hpp"],
    "engine": [],
    "engine/c_api": ["sparsix.h"],
    "tools/cli": [],
    "tools": [],
}
PUBLIC = ("engine/include/", "format/include/")
C_HEADERS = "engine/include/sparsix/c/"
SEARCHED = ("", "tools", "engine/include", "format/include")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
TYPE = re.compile(r"^(?:class|struct|enum class) (?:alignas\(.*?\) )?(\w+)(?: .*)? \{", re.MULTILINE)


def floor_of(file: str) -> str | None:
    if file.startswith(C_HEADERS):
        return "engine/c_api"
    if file.startswith(PUBLIC):
        return next((floor for floor, headers in FLOORS.items() if os.path.basename(file) in headers), None)
    folder = os.path.dirname(file)
    if folder == "engine":
        return folder
    return next((floor for floor in FLOORS if floor != "engine" and file.startswith(floor + "/")), None)


def objection(file: str, included: str) -> str | None:
    ours, theirs = floor_of(file), floor_of(included)
    if ours is None or theirs is None:
        return "it belongs to no floor"
    if list(FLOORS).index(theirs) > list(FLOORS).index(ours):
        return f"{theirs} lies above {ours}"
    if included.startswith(PUBLIC):
        return None
    if file.startswith(PUBLIC):
        return "a public header may include only public headers"
    if file.startswith("tools/") and not included.startswith("tools/"):
        return "the tools use only the library's public headers"
    if ours == theirs == "tools" and file.split("/")[1] != included.split("/")[1]:
        return "what tools share belongs in tools/cli"
    return None


def problems(root: Path) -> Iterator[str]:
    sources = sorted(str(path.relative_to(root)) for top in ("engine", "format", "tools")
                     for path in (root / top).rglob("*") if path.suffix in (".c", ".h", ".cpp", ".hpp"))
    for file in (file for file in sources if not file.startswith("tools/python/build/")):
        if floor_of(file) is None:
            yield f"{file}: belongs to no floor: add its folder, or the public header, to tools/layers.py"
            continue
        bases = os.path.dirname(file), *SEARCHED
        for name in INCLUDE.findall((root / file).read_text("utf-8")):
            places = (os.path.normpath(os.path.join(base, name)) for base in bases)
            included = next((place for place in places if (root / place).is_file()), None)
            if included and (why := objection(file, included)):
                yield f"{file}: includes {included}, but {why}"


def clashes(root: Path) -> Iterator[str]:
    """The linker would keep one type's inline functions for both, and say nothing."""
    homes: dict[str, Path] = {}
    for path in sorted((root / "engine").rglob("*.hpp")):
        text, file = path.read_text("utf-8"), path.relative_to(root)
        for name in TYPE.findall(text) if "detail {" in text else []:
            if homes.setdefault(name, file) != file:
                yield f"{file}: defines the type {name}, and so does {homes[name]}"


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    sys.exit("\n".join([*problems(checkout), *clashes(checkout)]) or 0)
