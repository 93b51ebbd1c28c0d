"""Measures how builds and queries scale, and writes the tables of docs/scaling.md."""

import argparse
import json
import math
import random
import resource
from dataclasses import dataclass
from pathlib import Path

from .corpora import CORPORA, Corpus
from .report import MARKED_TABLE
from .results import Row, markdown, micros, millis, number
from .system import (ROOT, BenchmarkError, Command, evict, files_of, median_of, remove, run, run_main, say,
                     scratch_beside, seconds_of, size_of, usage_of, warm)
from .workspace import Workspace

PAGE = ROOT / "docs/scaling.md"
MIB = 2**20
BUDGET = 512 * MIB
SHARD_COUNTS = (1, 4, 16, 64)
PATTERN_LENGTH = 32
PATTERNS = 100_000
MOST_HITS = 10
COLD_PATTERNS = 1000


def _tenth_of_markers(path: Path) -> None:
    records = CORPORA["markers"].source.read_bytes()[1:].split(b"\n>")
    path.write_bytes(b"".join(b">%s\n" % record for record in records[::10]))


def _tenth_of_linux(path: Path) -> None:
    tree = CORPORA["linux"].source
    for file in files_of(tree)[::10]:
        link = path / file.relative_to(tree)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.hardlink_to(file)


TENTHS = {"markers": Corpus("markers-tenth", ".fa", _tenth_of_markers),
          "linux": Corpus("linux-tenth", "", _tenth_of_linux)}


@dataclass
class Built:
    path: Path
    letters: int
    size: int
    shards: int
    seconds: float
    peak: int


@dataclass
class Rates:
    """What the projections are made from."""

    single: Built
    budgeted: Built
    seconds_a_shard: float


class Study:
    """The measurements on one corpus and a tenth of it. Each adds its rows to `tables`."""

    def __init__(self, space: Workspace, name: str, scratch: Path, tables: dict[str, list[Row]]) -> None:
        self.space, self.name, self.scratch, self.tables = space, name, scratch, tables
        self.whole, self.tenth = CORPORA[name], TENTHS[name]

    def measure(self) -> Rates:
        warm(self.tenth.source, self.whole.source)
        tenth = self.growth(self.tenth)
        single = self.growth(self.whole)
        patterns = self.rare_patterns(single)
        budgeted = self.budget(single, patterns)
        self.cold(single, patterns)
        return Rates(single, budgeted, self.shards(tenth, patterns))

    def row(self, table: str, cells: Row) -> None:
        self.tables.setdefault(table, []).append({"Corpus": self.name} | cells)

    def build(self, corpus: Corpus, *flags: str | int) -> Built:
        path = self.scratch / "".join(map(str, (corpus.name, *flags)))
        say(f"  indexing {corpus.name} {' '.join(map(str, flags))}")
        usage = usage_of(self.space.idxbuild(corpus, path, *flags))
        letters = json.loads(run(self.space.idxquery("info", path, "--json")))["letters"]
        shards = len(list(path.glob("*.idx"))) or 1
        return Built(path, letters, size_of(path), shards, usage.seconds, usage.peak_bytes)

    def query(self, query: str, index: Built, patterns: list[str]) -> Command:
        file = self.scratch / f"patterns-{len(patterns)}"
        file.write_text("\n".join(patterns))
        return self.space.idxquery(query, index.path, "--hex", "-f", file)

    def rare_patterns(self, index: Built) -> list[str]:
        """In hexadecimal, from random places in the tenth."""
        text = self.tenth.flat.read_bytes()
        starts = random.Random(1).sample(range(len(text) - PATTERN_LENGTH), 3 * PATTERNS)
        drawn = [text[start:start + PATTERN_LENGTH].hex() for start in starts]
        rows = (row.split("\t") for row in run(self.query("count", index, drawn)).splitlines())
        return [pattern for pattern, count in rows if 0 < int(count) <= MOST_HITS][:PATTERNS]

    def check_agrees(self, one: Built, other: Built, patterns: list[str]) -> None:
        if run(self.query("locate", one, patterns)) != run(self.query("locate", other, patterns)):
            raise BenchmarkError(f"{one.path.name} and {other.path.name} give different answers")

    def growth(self, corpus: Corpus) -> Built:
        built = self.build(corpus, "--memory", "1T")
        self.row("growth", {
            "Corpus": corpus.name, "Million letters": number(built.letters / 1e6),
            "Seconds": number(built.seconds), "ns a letter": number(built.seconds / built.letters * 1e9),
            "Peak, MiB": number(built.peak / MIB), "Peak bytes a letter": number(built.peak / built.letters),
            "File bytes a letter": number(built.size / built.letters)})
        return built

    def budget(self, single: Built, patterns: list[str]) -> Built:
        built = self.build(self.whole, "--memory", BUDGET)
        if built.peak > BUDGET:
            raise BenchmarkError(f"{self.name} took {built.peak} bytes of a budget of {BUDGET}")
        self.check_agrees(single, built, patterns)
        self.row("budget", {"Shards": str(built.shards), "Peak, MiB": number(built.peak / MIB),
                            "Seconds": number(built.seconds),
                            "File bytes a letter": number(built.size / built.letters)})
        remove(built.path)
        return built

    def shards(self, single: Built, patterns: list[str]) -> float:
        """Returns the seconds that a pattern takes in the single file."""
        times = []
        for count in SHARD_COUNTS:
            built = self.build(self.tenth, "--shard-size", single.letters // count) if count > 1 else single
            self.check_agrees(single, built, patterns)
            one, many = (self.query("locate", built, some) for some in (patterns[:1], patterns))
            times.append(median_of(lambda: seconds_of(many), 1) / len(patterns))
            self.row("shards", {
                "Corpus": self.tenth.name, "Shards": str(built.shards),
                "Command for one pattern, ms": millis(median_of(lambda: seconds_of(one), 1)),
                "Each of many, µs": micros(times[-1]),
                "File bytes a letter": number(built.size / built.letters)})
        return times[0]

    def cold(self, index: Built, patterns: list[str]) -> None:
        for count in (1, COLD_PATTERNS):
            command = self.query("locate", index, patterns[:count])
            runs = [_cold_run(index.path, command) for _ in range(3)]
            seconds, read = sorted(runs)[len(runs) // 2]
            self.row("cold", {"Index, MiB": number(index.size / MIB), "Patterns": f"{count:,}",
                              "Cold, ms": millis(seconds), "Read, MiB": number(read / MIB),
                              "Warm, ms": millis(median_of(lambda: seconds_of(command), 1))})


def _cold_run(index: Path, command: Command) -> tuple[float, int]:
    """The seconds, and the bytes read from the disk."""
    evict(index)
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
    seconds = seconds_of(command)
    return seconds, (resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - before) * 512


def _size(count: float) -> str:
    return f"{number(count / 1e12)} TB" if count >= 1e12 else f"{number(count / 1e9)} GB"


def _duration(seconds: float) -> str:
    length, unit = next((pair for pair in ((86400, "days"), (3600, "hours")) if seconds >= pair[0]),
                        (60, "minutes"))
    return f"{number(seconds / length)} {unit}"


def _projection(text: str, letters: float, gibibytes: int, rates: Rates) -> Row:
    letters_a_shard = rates.budgeted.letters / rates.budgeted.shards * gibibytes * 2**30 / BUDGET
    shards = math.ceil(letters / letters_a_shard)
    scale = letters / rates.single.letters
    return {"Text": text, "`--memory`": f"{gibibytes}G", "Shards": f"{shards:,}",
            "Index": _size(rates.single.size * scale),
            "Build, on one machine": _duration(rates.single.seconds * scale),
            "A pattern in all shards, µs": micros(rates.seconds_a_shard * shards)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench/scaling", description=__doc__)
    parser.add_argument("--build-dir", type=Path, default=ROOT / "build-bench", metavar="DIR",
                        help="holds the programs, and the indexes while they are used (default: build-bench)")
    parser.add_argument("--no-compile", action="store_true", help="use the programs as they are")
    arguments = parser.parse_args()
    space = Workspace(arguments.build_dir.resolve())
    if not arguments.no_compile:
        space.compile()

    tables: dict[str, list[Row]] = {}
    with scratch_beside(space.home / "scaling") as scratch:
        dna, text = (Study(space, name, scratch, tables).measure() for name in TENTHS)
    tables["projections"] = [
        _projection("A human genome, 3.1 Gbase", 3.1e9, 16, dna), _projection("The same", 3.1e9, 2, dna),
        _projection("1 TB of text", 1e12, 64, text), _projection("100 TB of text", 1e14, 64, text)]
    for name, rows in tables.items():
        print(f"\n{name}\n{markdown(rows)}", end="")
    page = MARKED_TABLE.sub(lambda table: table[1] + markdown(tables[table[2]]) + table[3], PAGE.read_text())
    PAGE.write_text(page)
    say(f"Wrote {PAGE}")


if __name__ == "__main__":
    run_main("tools/bench/scaling", main)
