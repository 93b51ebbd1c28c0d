"""Measures sparsix against its peers, and checks that their answers agree."""

import argparse
import itertools
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from . import (agreement, building, cold, commands, grep, grid, inexact, next_tokens, pairs, queries,
               settings, tokens, updates)
from .corpora import CORPORA
from .job import LENGTHS, MAIN_CORPORA, PEERS, SCALE_CORPORA, Job
from .patterns import KINDS
from .report import print_results, write_report
from .results import Result, load_results, micros
from .system import ROOT, run_main, say
from .workspace import Workspace

CLIFF_CORPORA = ("one-letter", "fibonacci", "copies", "strains")

# Each part, with the corpora that it runs on unless others are named.
PARTS: dict[str, tuple[Callable[[Job], None], tuple[str, ...]]] = {
    "agreement": (agreement.agreement, ("ecoli", "contigs", "licences")),
    "build": (building.build, MAIN_CORPORA + ("linux",) + CLIFF_CORPORA),
    "grid": (grid.grid, MAIN_CORPORA),
    "deadline": (grid.deadline, MAIN_CORPORA),
    "hard": (queries.hard_patterns, MAIN_CORPORA),
    "threads": (queries.threads, MAIN_CORPORA),
    "kernels": (settings.kernels, MAIN_CORPORA),
    "routes": (settings.routes, MAIN_CORPORA + CLIFF_CORPORA),
    "cliffs": (queries.cliffs, ("human", "english") + CLIFF_CORPORA),
    "scale": (queries.scale, SCALE_CORPORA),
    "reads": (commands.exact_reads, ("human",)),
    "matches": (commands.matches, ("human",)),
    "mismatches": (commands.mismatches, ("human",)),
    "inexact": (inexact.inexact, ("human",)),
    "documents": (commands.documents, ("linux",)),
    "grep": (grep.grep, ("linux",)),
    "tokens": (tokens.tokens, ("english",)),
    "repeats": (pairs.repeats, ("english", "code", "one-letter", "copies")),
    "mems": (pairs.mems, ("relatives",)),
    "next": (next_tokens.next_tokens, ("english",)),
    "update": (updates.update, ("linux",)),
    "appends": (updates.appends, ("english",)),
    "sweep": (settings.sweep, ("human", "english")),
    "opening": (queries.opening, MAIN_CORPORA + ("linux",)),
    "cold": (cold.cold, ("linux",)),
    "short": (cold.short_of_memory, ("linux",)),
}

EPILOG = "parts:\n" + "".join(f"  {name:11} {part.__doc__}\n" for name, (part, _) in PARTS.items()) + """\
  report      write the kept results into docs/performance.md, with the plot

examples:
  tools/bench/run                          every part, then the report
  tools/bench/run --quick                  only the cross-checks, on small corpora
  tools/bench/run grid -c human            one part on one corpus
  tools/bench/run build sweep report       renew some results, and report all that are kept
  perf record tools/bench/run --profile locate_batch -c code -m 32
"""


def _corpus_names(text: str) -> list[str]:
    if unknown := [name for name in text.split(",") if name not in CORPORA]:
        raise argparse.ArgumentTypeError(f"no corpus '{unknown[0]}'; choose from {', '.join(CORPORA)}")
    return text.split(",")


def _lengths(text: str) -> tuple[int, ...]:
    if not all(word.isdecimal() and int(word) > 0 for word in text.split(",")):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of lengths, such as 32,128")
    return tuple(map(int, text.split(",")))


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run", description=__doc__, epilog=EPILOG,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="what to run (default: every part, then the report)")
    add("-c", "--corpora", type=_corpus_names, metavar="A,B", help=f"from {', '.join(CORPORA)}")
    add("-m", "--lengths", type=_lengths, default=LENGTHS, metavar="M,N",
        help="pattern lengths for `grid` and --profile; such results are not kept")
    add("--effort", type=float, default=1, help="scales the time spent on each measurement (default: 1)")
    add("--sa-plus", action="store_true", help="in `grid`, leave out SA and FM; such results are not kept")
    add("--quick", action="store_true", help="the same as `agreement`")
    add("--build-dir", type=Path, default=ROOT / "build-bench", metavar="DIR",
        help="holds the programs, sparsix's indexes and the results (default: build-bench)")
    add("--no-compile", action="store_true", help="use the programs as they are")
    add("--profile", choices=("count", "locate", "count_batch", "locate_batch"),
        help="run only sparsix, on this operation, for 5 seconds at each length")
    add("--kind", choices=list(KINDS), help="the patterns for --profile (default: as in `grid`)")
    arguments = parser.parse_intermixed_args()
    if unknown := [part for part in arguments.parts if part not in (*PARTS, "report")]:
        parser.error(f"no part '{unknown[0]}'; choose from {', '.join(PARTS)}, report")
    if arguments.quick:
        arguments.parts.insert(0, "agreement")
    return arguments


def _revision() -> str:
    described = subprocess.run(["git", "-C", ROOT, "describe", "--always"], capture_output=True, text=True)
    return described.stdout.strip()


def _profile(job: Job, operation: str, kind: str | None) -> None:
    worker = job.worker("sparsix")
    for length in job.lengths:
        patterns = job.patterns(length, kind or "any")
        count = min(patterns.size, 8192 if "count" in operation or length > 20 else 256)
        firsts = itertools.cycle(range(0, patterns.size - count + 1, count))
        seconds: list[float] = []
        while sum(seconds) < 5 * job.effort or not seconds:
            seconds.append(worker.ask(operation, patterns, next(firsts), count).seconds)
        job.row("profile", {"m": str(length), f"{operation}, µs": micros(statistics.median(seconds) / count)})


def _run_part(space: Workspace, arguments: argparse.Namespace, name: str, part: Callable[[Job], None],
              corpus: str) -> Result:
    start = time.monotonic()
    job = Job(space, CORPORA[corpus], Result(name, corpus, _revision()), arguments.lengths, arguments.effort,
              PEERS[:1] if arguments.sa_plus else PEERS)
    with job.cleanup:
        part(job)
    say(f"{name} on {corpus}: {time.monotonic() - start:.0f} s")
    return job.result


def _run_parts(space: Workspace, arguments: argparse.Namespace, names: list[str]) -> None:
    """Keeps each result that belongs in the report as soon as it is there."""
    results = []
    try:
        for name in names:
            part, usual = PARTS[name]
            # With no part named, --corpora narrows the whole run; otherwise it may name any corpus.
            chosen = [corpus for corpus in arguments.corpora or usual if arguments.parts or corpus in usual]
            for corpus in chosen:
                results.append(_run_part(space, arguments, name, part, corpus))
                if corpus in usual and arguments.lengths == LENGTHS and not arguments.sa_plus:
                    results[-1].save(space.results)
    finally:
        print_results(results)


def main() -> None:
    arguments = _parse_arguments()
    space = Workspace(arguments.build_dir.resolve())
    space.home.mkdir(parents=True, exist_ok=True)
    names = arguments.parts or [*PARTS, "report"]
    if not arguments.no_compile and names != ["report"]:
        space.compile()
    if arguments.profile:
        print_results([_run_part(space, arguments, "profile",
                                 lambda job: _profile(job, arguments.profile, arguments.kind), corpus)
                       for corpus in arguments.corpora or ["human"]])
        return
    _run_parts(space, arguments, [name for name in names if name != "report"])
    if "report" in names:
        write_report(load_results(space.results))


if __name__ == "__main__":
    run_main("tools/bench/run", main)
