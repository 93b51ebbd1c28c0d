"""What follows contexts of tokens, against SA+. The workers check their answers against a scan."""

import functools
import statistics
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .job import Job
from .patterns import PatternSet
from .results import micros, number, times
from .system import BenchmarkError, Command, cached, run
from .tokens import DOCUMENT_TOKENS, SEPARATOR, build_token_index, token_file
from .workers import PASSES, Worker, duel, started

Tokens = NDArray[np.uint16]
Context = tuple[int, ...]

LENGTHS = (1, 2, 5)
CONTEXTS_A_PASS = 256
# A context has thousands of rows, so this many make a table of some megabytes.
BATCH = 64
# For the time against the hits: contexts with at most so many rows, and so many for each power of ten.
FEW_ROWS = 4
CONTEXTS_A_GROUP = 2


class _Scan:
    """The token stream, and what follows a context in it by brute force."""

    def __init__(self, job: Job) -> None:
        self.home = job.corpus.home / "next"
        self.stream: Tokens = np.fromfile(token_file(job.corpus), dtype="<u2")

    @functools.cached_property
    def _places_by_token(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        counts = np.bincount(self.stream, minlength=SEPARATOR + 1)
        return np.argsort(self.stream, kind="stable"), np.append(0, np.cumsum(counts))

    def answer(self, context: Context) -> tuple[int, int, int]:
        """The hits, the digest that the workers' sum_up_letters() gives, and the number of rows."""
        order, starts = self._places_by_token
        places = order[starts[context[0]]:starts[context[0] + 1]]
        for offset, token in enumerate(context[1:], 1):
            places = places[self.stream[places + offset] == token]
        # Adding one wraps the separator round to 0, and the end of a document comes first.
        letters, counts = np.unique(self.stream[places + len(context)] + np.uint16(1), return_counts=True)
        ranked = np.argsort(-counts, kind="stable")
        tokens, hits = letters[ranked].astype(np.uint64), counts[ranked].astype(np.uint64)
        rows = (tokens + np.uint64(1)) << np.uint64(32) | hits
        return len(places), int(np.sum(rows * np.cumsum(hits))), len(rows)

    def cut(self, length: int, count: int) -> list[Context]:
        """From random places, so that a context is drawn as often as it occurs."""
        documents = self.stream.reshape(-1, DOCUMENT_TOKENS + 1)
        generator = np.random.default_rng(length)
        return [tuple(documents[document, start:start + length].tolist()) for document, start in
                zip(generator.integers(len(documents), size=count),
                    generator.integers(DOCUMENT_TOKENS - length + 1, size=count))]

    def pattern_set(self, name: str, contexts: list[Context]) -> PatternSet:
        def make(path: Path) -> None:
            known = {context: self.answer(context) for context in set(contexts)}
            answers = np.array([known[context] for context in contexts], np.uint64)
            answers[:, :2].tofile(f"{path}.answers")
            answers[:, 2].tofile(f"{path}.rows")
            np.array(contexts, "<u2").tofile(path)

        return PatternSet(cached(self.home / name, make), 2 * len(contexts[0]))

    def sample(self, length: int, count: int) -> PatternSet:
        return self.pattern_set(f"{count}x{length}", self.cut(length, count))


def _rows(contexts: PatternSet) -> NDArray[np.uint64]:
    return np.fromfile(f"{contexts.path}.rows", np.uint64)


def _workers(job: Job, scan: _Scan, index: Path) -> list[Worker]:
    """Ours, SA+, and SA+ without lockstep. Its tokens have their high byte first, so that they sort by id."""
    bench_sa = job.space.program("bench_sa")

    def sort_suffixes(path: Path) -> None:
        run([bench_sa, "build", text, path])
        suffixes = np.fromfile(path, np.int32)
        suffixes[suffixes % 2 == 0].tofile(path)

    text = cached(scan.home / "text", scan.stream.byteswap().tofile)
    suffixes = cached(scan.home / "sa", sort_suffixes)
    table = cached(scan.home / "sa-table", lambda path: run([bench_sa, "table", text, suffixes, path]))
    starts = cached(scan.home / "starts",
                    np.arange(0, 2 * len(scan.stream), 2 * (DOCUMENT_TOKENS + 1), dtype=np.uint64).tofile)
    peer: Command = [bench_sa, "serve-plus", starts, text, suffixes, table]
    commands: list[Command] = [[job.space.program("bench_sparsix"), index, starts], peer, [*peer, "in-turn"]]
    return [job.cleanup.enter_context(started(command)) for command in commands]


def check(job: Job, index: Path) -> int:
    """Has each system answer some contexts of each length, and returns how many rows those have."""
    scan = _Scan(job)
    sets = [scan.sample(length, 100) for length in LENGTHS]
    for worker in _workers(job, scan, index):
        for contexts in sets:
            worker.ask("next_batch", contexts, 0, contexts.size, BATCH)
    return sum(int(_rows(contexts).sum()) for contexts in sets)


def _by_hits(job: Job, scan: _Scan, ours: Worker) -> None:
    """Times contexts of two tokens that have few rows, for each power of ten of their hits."""
    groups: dict[int, list[Context]] = {}
    for context in dict.fromkeys(scan.cut(2, 4000)):
        hits, _, rows = scan.answer(context)
        if rows <= FEW_ROWS and hits >= 10:
            groups.setdefault(10 ** (len(str(hits)) - 1), []).append(context)
    if not groups:
        raise BenchmarkError(f"{job.corpus.name} has no frequent context with few rows")
    for least, group in sorted(groups.items()):
        contexts = scan.pattern_set(f"from-{least}", group[:CONTEXTS_A_GROUP] * 500)
        passes = (ours.ask("next_batch", contexts, 0, contexts.size, 1).seconds for _ in range(PASSES))
        seconds = job.figure(f"next at {least} hits", statistics.median(passes) / contexts.size)
        job.row("next-by-hits", {"Hits": number(float(contexts.answers()[:, 0].mean())),
                                 "Rows": number(float(_rows(contexts).mean())), "µs": micros(seconds)})


def next_tokens(job: Job) -> None:
    """the tokens that follow contexts, against SA+"""
    scan = _Scan(job)
    with job.trial_index() as index:
        build_token_index(job, index)
        ours, theirs, in_turn = _workers(job, scan, index)
        for length in LENGTHS:
            contexts = scan.sample(length, CONTEXTS_A_PASS * (PASSES + 1))
            row = {"Tokens": str(length), "Hits": number(float(contexts.answers()[:, 0].mean())),
                   "Rows": number(float(_rows(contexts).mean()))}
            for mode, batch in ("single", 1), ("batch", BATCH):
                seconds, ratio = duel(ours, theirs, "next_batch", contexts, job.pass_seconds, CONTEXTS_A_PASS,
                                      batch)
                row[f"{mode.capitalize()}, µs"] = micros(seconds)
                row[f"{mode.capitalize()}, over SA+"] = times(job.figure(f"next {length} {mode}", ratio))
            _, ratio = duel(ours, in_turn, "next_batch", contexts, job.pass_seconds, CONTEXTS_A_PASS, 1)
            row["Single, over run by run"] = times(ratio)
            job.row("next", row)
        _by_hits(job, scan, ours)
