"""What sparsix aims for at its default settings, and whether the figures meet it."""

from collections.abc import Iterator
from dataclasses import dataclass

from .job import MAIN_CORPORA
from .results import Row, number

# Corpus, then the figure's name.
Figures = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Goal:
    bound: float
    at_most: bool = False
    unit: str = "×"

    def __str__(self) -> str:
        return f"{'≤' if self.at_most else '≥'} {self.bound:g}{self.unit}"

    def judge(self, value: float) -> str:
        met = value <= self.bound if self.at_most else value >= self.bound
        return f"{number(value)}{self.unit} {'met' if met else '**missed**'}"


def _bytes(bound: float) -> Goal:
    return Goal(bound, at_most=True, unit="")


# The measure, its figure, and the goal for each of MAIN_CORPORA.
BY_CORPUS: list[tuple[str, str, list[Goal]]] = [
    ("Geometric mean of the grid, over SA+", "mean over SA+", [Goal(1)] * 3),
    ("Least cell of the grid, over SA+", "least over SA+", [Goal(0.6)] * 3),
    ("File bytes a letter, text included", "sparsix size", [_bytes(1.25), _bytes(2.6), _bytes(2.75)]),
    ("Build, over divsufsort", "build over divsufsort", [Goal(5.5), Goal(3.5), Goal(3.5)]),
    ("Build, peak bytes of memory a letter", "build memory", [_bytes(2.03), _bytes(3.08), _bytes(2.88)]),
    ("Cost of a deadline that is not reached", "deadline cost", [Goal(2, at_most=True, unit="%")] * 3),
    ("Queries, two threads over one", "query threads", [Goal(1.8)] * 3),
    ("Build, two threads over one", "build threads", [Goal(1.5)] * 3),
]

# The measure, its goal, and its figure as (corpus, name), divided by a second one if there is one.
OTHERS: list[tuple[str, Goal, list[tuple[str, str]]]] = [
    *((f"`locate` of {m}-base reads on human, over `bwa fastmap`", Goal(goal),
       [("human", f"reads {m} over bwa")]) for m, goal in ((32, 5), (128, 10))),
    ("`matches` on human, over `bwa fastmap`", Goal(3), [("human", "matches over bwa")]),
    *((f"`--mismatches {k}` of {m}-base reads on human, over bowtie", Goal(1),
       [("human", f"mismatches {m} {k} over bowtie")]) for m in (32, 100) for k in (1, 2, 3)),
    ("`--edits 4` of reads on human, over the faster of Yara and RazerS 3", Goal(3),
     [("human", "edits over mappers")]),
    ("Guides with `--pam NGG --mismatches 3`, over those without the PAM", Goal(1),
     [("human", "pam over none")]),
    ("Guides with `--pam NGG --edits 3`, over an edlib scan", Goal(50), [("human", "pam edits over edlib")]),
    ("A primer with `--iupac`, over `seqkit locate -d`", Goal(200), [("human", "iupac over seqkit")]),
    *((f"`documents` of a {kind} string on linux, over `rg -F -c`", Goal(goal),
       [("linux", f"{kind} documents over rg")]) for kind, goal in (("rare", 50), ("common", 2))),
    ("Build of linux, two threads over one", Goal(1.7), [("linux", "build threads")]),
    ("MiB read for a rare pattern of a cold linux", _bytes(0.5), [("linux", "cold read")]),
    ("That pattern, over the better SA", Goal(3), [("linux", "cold over sa")]),
    ("`grep` on linux, over `rg -n -uu`: the median", Goal(10), [("linux", "grep over rg")]),
    ("The same with the index in small pages", Goal(10), [("linux", "grep in small pages over rg")]),
    ("`grep` on linux, over `rg -n -uu`: the least", Goal(1), [("linux", "grep over rg, least")]),
    ("`grep` on linux, over `csearch -n`: the median", Goal(5), [("linux", "grep over csearch")]),
    *((f"`--update` of linux after 100 changed files ({name}), over a new build", Goal(20),
       [("linux", f"{name} update")]) for name in ("first", "later")),
    *((f"Query time {state}, against one file", Goal(bound, at_most=True), [("english", f"time {state}")])
      for state, bound in (("after the appends", 8), ("after compacting", 1.05))),
    *((f"`repeats` of {corpus}, over a suffix array", Goal(5), [(corpus, "repeats over sa")])
      for corpus in ("english", "code")),
    *((f"`repeats` of {corpus}: bits a letter beside the index", _bytes(1), [(corpus, "repeats memory")])
      for corpus in ("english", "code")),
    *((f"`mems --min-length {length}` on relatives, over e-mem", Goal(5),
       [("relatives", f"mems {length} over e-mem")]) for length in (100, 40)),
    *((f"`next` after {length}-grams, {mode}, over SA+", Goal(0.5), [("english", f"next {length} {mode}")])
      for length in (1, 2, 5) for mode in ("single", "batch")),
    ("`next` with few rows: time at over 100,000 hits, against 100 to 999", Goal(3, at_most=True),
     [("english", "next at 100000 hits"), ("english", "next at 100 hits")]),
    ("File bytes a 16-bit token", _bytes(6), [("english", "token size")]),
    ("Opening code, over loading FM", Goal(100), [("code", "FM open"), ("code", "sparsix open")]),
    ("Time to open linux, against english", Goal(2, at_most=True),
     [("linux", "sparsix open"), ("english", "sparsix open")]),
]


def _by_corpus(figures: Figures) -> Iterator[Row]:
    for measure, name, goals in BY_CORPUS:
        row = {"Measure": measure, "Target": " / ".join(dict.fromkeys(map(str, goals)))}
        for corpus, goal in zip(MAIN_CORPORA, goals):
            value = figures.get(corpus, {}).get(name)
            row[corpus] = "" if value is None else goal.judge(value)
        if any(row[corpus] for corpus in MAIN_CORPORA):
            yield row


def _others(figures: Figures) -> Iterator[Row]:
    for measure, goal, sources in OTHERS:
        if all(name in figures.get(corpus, {}) for corpus, name in sources):
            value, *divisor = (figures[corpus][name] for corpus, name in sources)
            yield {"Measure": measure, "Target": str(goal),
                   "Measured": goal.judge(value / divisor[0] if divisor else value)}


def target_tables(figures: Figures) -> dict[str, list[Row]]:
    """Leaves out the targets for which nothing was measured."""
    tables = {"targets": list(_by_corpus(figures)), "other-targets": list(_others(figures))}
    return {name: rows for name, rows in tables.items() if rows}
