"""idxquery repeats against a suffix array, and idxquery mems against E-MEM and MUMmer."""

import re
import subprocess
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from .corpora import relatives_contigs
from .job import Job
from .results import number, times
from .rivals import require_equal, rows
from .system import BenchmarkError, Command, cached, run, scratch_beside, seconds_of, usage_of, warm, words

REPEAT_LENGTH = 100
MEM_LENGTHS = (100, 40)
# E-MEM leaves no space after a long name. Those of `relatives` all end in a bar.
MUMMER_ROW = re.compile(r" *(\S*\||\S+) *(\d+) +(\d+) +(\d+) *")


def _build_seconds(job: Job) -> float:
    warm(job.corpus.source)
    with job.trial_index() as index:
        return seconds_of(job.space.idxbuild(job.corpus, index, "--threads", 1))


def _own_memory(command: Command) -> int:
    """The most bytes that a command is seen to hold beside the files that it maps."""
    peak = 0
    with subprocess.Popen(words(command), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            fields = Path(f"/proc/{process.pid}/status").read_text().partition("RssAnon:")[2].split()
            peak = max(peak, int(fields[0]) * 1024 if fields else 0)
            time.sleep(0.002)
    return peak


def _our_repeats(job: Job, length: int, keep_first: bool) -> Command:
    return job.space.idxquery("repeats", job.index, "--min-length", length, *["--keep-first"] * keep_first)


def _array_repeats(job: Job, length: int, keep_first: bool, array: Path | str) -> Command:
    """`array` is a sorted one, or "sort"."""
    return [job.space.program("bench_sa"), "repeats", job.corpus.starts, job.corpus.flat, array, length,
            *["keep-first"] * keep_first, *["dna"] * job.corpus.dna]


def _compare_repeats(job: Job, length: int, keep_first: bool, theirs: str) -> list[list[str]]:
    """Returns our rows."""
    names = [name for name, _ in rows(job.space.idxquery("list", job.index))]
    ours = rows(_our_repeats(job, length, keep_first))
    spans = (line.split("\t") for line in theirs.splitlines() if "\t" in line)
    require_equal(f"repeats of {length} letters and the suffix array", map(tuple, ours),
                  ((names[int(document)], start, end) for document, start, end in spans))
    return ours


def check_repeats(job: Job, length: int, keep_first: bool) -> int:
    theirs = run(_array_repeats(job, length, keep_first, job.space.sa(job.corpus)))
    return len(_compare_repeats(job, length, keep_first, theirs))


def repeats(job: Job) -> None:
    """idxquery repeats against divsufsort and a pass over its array"""
    build = _build_seconds(job)
    warm(job.index, job.corpus.flat)
    peer = usage_of(_array_repeats(job, REPEAT_LENGTH, False, "sort"))
    spans = _compare_repeats(job, REPEAT_LENGTH, False, peer.output)
    check_repeats(job, REPEAT_LENGTH, True)
    ours = _our_repeats(job, REPEAT_LENGTH, False)
    seconds, letters = job.seconds_of(ours), job.corpus.letters
    job.row("repeats", {
        "Covered": f"{sum(int(end) - int(start) for _, start, end in spans) / letters:.1%}",
        "idxquery, s": number(seconds),
        "`--keep-first`, s": number(job.seconds_of(_our_repeats(job, REPEAT_LENGTH, True))),
        "Bits a letter": number(job.figure("repeats memory", 8 * _own_memory(ours) / letters)),
        "Suffix array, s": number(peer.seconds),
        "Times as fast": times(job.figure("repeats over sa", peer.seconds / seconds)),
        "Building our index, s": number(build)})


def _mummer(program: str, job: Job, queries: Path, length: int) -> Command:
    """MUMmer or E-MEM, which take the same flags. -c and -F only choose how a row is written."""
    return [program, *["-maxmatch"] * (program == "mummer"), "-n", "-b", "-c", "-F", "-l", length,
            job.corpus.source, queries]


def _mummer_rows(lines: Iterable[str], shortest: int) -> Iterator[tuple[str, ...]]:
    """As ours. Theirs count from 1, and give a reverse match by its last base in the query."""
    for line in lines:
        if line.startswith(">"):
            query, reverse = line.split()[1], line.endswith(" Reverse")
            continue
        if not (row := MUMMER_ROW.fullmatch(line)):
            raise BenchmarkError(f"this is no row of MUMmer's: {line}")
        if (length := int(row[4])) >= shortest:
            start = int(row[3]) - (length if reverse else 1)
            yield query, str(start), str(start + length), row[1], str(int(row[2]) - 1), "+-"[reverse]


def _our_mems(job: Job, queries: Path, length: int) -> Command:
    return job.space.idxquery("mems", job.index, "--both-strands", "--min-length", length, "-f", queries)


def _compare_mems(job: Job, queries: Path, length: int, peer: str, theirs: str) -> int:
    ours = rows(_our_mems(job, queries, length))
    return require_equal(f"mems of {length} bases and {peer}", map(tuple, ours),
                         _mummer_rows(theirs.splitlines(), length))


def check_mems(job: Job, queries: Path, lengths: tuple[int, ...]) -> int:
    theirs = run(_mummer("mummer", job, queries, min(lengths)))
    return sum(_compare_mems(job, queries, length, "mummer", theirs) for length in lengths)


def _mummer_answers(job: Job, queries: Path) -> str:
    """Those of the least length, which hold the others. They take a minute, and so are kept."""
    length = min(MEM_LENGTHS)
    return cached(job.corpus.home / f"mummer-{length}.txt",
                  lambda path: path.write_text(run(_mummer("mummer", job, queries, length)))).read_text()


def mems(job: Job) -> None:
    """idxquery mems against e-mem -n -b and mummer -maxmatch -n -b"""
    queries, build = relatives_contigs(), _build_seconds(job)
    answers = _mummer_answers(job, queries)
    warm(job.index, queries)
    for length in MEM_LENGTHS:
        found = _compare_mems(job, queries, length, "mummer", answers)
        with scratch_beside(job.space.home / "e-mem") as scratch:  # It writes files where it runs.
            peer = usage_of(["env", "-C", scratch, *_mummer("e-mem", job, queries, length)])
        _compare_mems(job, queries, length, "e-mem", peer.output)
        seconds = job.seconds_of(_our_mems(job, queries, length))
        job.row("mems", {
            "`--min-length`": str(length), "Matches": f"{found:,}", "idxquery, s": number(seconds),
            "e-mem, s": number(peer.seconds),
            "Times as fast": times(job.figure(f"mems {length} over e-mem", peer.seconds / seconds)),
            "Building our index, s": number(build)})
