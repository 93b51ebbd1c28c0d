"""One part of the benchmark at work on one corpus."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .corpora import Corpus
from .patterns import PatternSet, patterns
from .results import Result, Row, millis, short
from .system import Command, median_of, remove, seconds_of, size_of
from .workers import BATCH, Contender, Timing, Worker, race
from .workspace import Workspace, alphabet_of

SYSTEMS = ("sparsix", "FM", "SA", "SA+")
PEERS = ("SA+", "SA", "FM")
LENGTHS = (6, 12, 20, 32, 128)
PASS_SECONDS = 0.03
COMMAND_SECONDS = 4

MAIN_CORPORA = ("human", "english", "code")
# Too large to build an FM-index for, or to time divsufsort on in every run.
SCALE_CORPORA = ("markers", "linux")


@dataclass
class Job:
    space: Workspace
    corpus: Corpus
    result: Result
    lengths: tuple[int, ...] = LENGTHS
    effort: float = 1
    peers: tuple[str, ...] = PEERS
    cleanup: contextlib.ExitStack = field(default_factory=contextlib.ExitStack)

    @property
    def at_scale(self) -> bool:
        return self.corpus.name in SCALE_CORPORA

    @property
    def pass_seconds(self) -> float:
        return PASS_SECONDS * self.effort

    @property
    def index(self) -> Path:
        return self.space.index(self.corpus)

    @contextlib.contextmanager
    def trial_index(self) -> Iterator[Path]:
        """A path for an index that is not kept."""
        path = self.space.home / "trial.idx"
        remove(path)
        try:
            yield path
        finally:
            remove(path)

    def bytes_per_letter(self, *paths: Path) -> float:
        return size_of(*paths) / self.corpus.letters

    def row(self, table: str, cells: Row) -> None:
        self.result.tables.setdefault(table, []).append({"Corpus": self.corpus.name, **cells})

    def figure(self, name: str, value: float) -> float:
        self.result.figures[name] = value
        return value

    def versus(self, table: str, work: str, peer: str, ours: float, theirs: float) -> float:
        """Adds a row with the seconds of idxquery and of a peer. Returns how many times as fast it was."""
        self.row(table, {"Work": work, "Peer": peer, "idxquery, ms": millis(ours), "Peer, ms": millis(theirs),
                         "Times as fast": short(theirs / ours)})
        return theirs / ours

    def patterns(self, length: int, kind: str | None = None) -> PatternSet:
        return patterns(self.space, self.corpus, length, kind or ("any" if length < 12 else "typical"))

    def files(self, system: str) -> list[Path]:
        """All that "sparsix", "FM", "SA" or "SA+" needs to answer a query."""
        if system == "sparsix":
            return [self.index]
        if system == "FM":
            return [self.space.fm(self.corpus)]
        table = [self.space.sa_table(self.corpus)] if system == "SA+" else []
        return [self.corpus.flat, self.space.sa(self.corpus), *table]

    def sparsix_command(self, index: Path, *modes: str) -> Command:
        return [self.space.program("bench_sparsix"), index, self.corpus.starts, *modes]

    def command(self, system: str, *modes: str) -> Command:
        """What starts that system's worker."""
        if system == "sparsix":
            return self.sparsix_command(self.index, *modes)
        if system == "FM":
            # The others are mapped files, which may get huge pages. This offers them to FM's heap too.
            return ["env", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1", self.space.program("bench_fm"), "serve",
                    self.corpus.starts, self.corpus.flat, *self.files(system)]
        serve = "serve-plus" if system == "SA+" else "serve"
        return [self.space.program("bench_sa"), serve, self.corpus.starts, *self.files(system),
                alphabet_of(self.corpus), *modes]

    def worker(self, system: str, *modes: str, kernel: str | None = None) -> Worker:
        """A worker that lives until the job ends."""
        worker = Worker(self.command(system, *modes), kernel)
        self.cleanup.callback(worker.close)
        return worker

    def race(self, contenders: dict[str, Contender], pattern_set: PatternSet, longer: float = 1,
             batch: int = BATCH) -> dict[str, Timing]:
        return race(contenders, pattern_set, self.pass_seconds * longer, batch)

    def seconds_of(self, command: Command) -> float:
        """The median time of a whole command."""
        return median_of(lambda: seconds_of(command), COMMAND_SECONDS * self.effort)
