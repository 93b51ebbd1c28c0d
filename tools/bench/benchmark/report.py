"""Merging results into tables, and writing those into the pages that have markers for them."""

import os
import platform
import re
from collections.abc import Callable

from .corpora import CORPORA
from .job import MAIN_CORPORA
from .results import Result, Row, markdown, number, short
from .system import ROOT, BenchmarkError, run, say
from .targets import Figures, target_tables

PAGES = (ROOT / "docs/performance.md", ROOT / "README.md")
PLOT = ROOT / "docs/against-suffix-array.svg"
MARKED_TABLE = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
PEER_PACKAGES = ("libsdsl-dev", "libdivsufsort-dev", "bwa", "bowtie", "seqkit", "ripgrep", "codesearch",
                 "mummer", "e-mem", "seqan-apps", "python3-edlib", "emboss")


def _figures(results: list[Result]) -> Figures:
    figures: Figures = {}
    for result in results:
        figures.setdefault(result.corpus, {}).update(result.figures)
    return figures


def _side_by_side(rows: list[Row], keys: tuple[str, ...]) -> list[Row]:
    """Makes one row of those that differ only in their corpus, with cells such as "1.2 / 0.8 / 1.0"."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return [{column: cell if column in keys else " / ".join(row[column] for row in group)
             for column, cell in group[0].items() if column != "Corpus"} for group in groups.values()]


def _headline(figures: Figures) -> list[Row]:
    lines: dict[str, Callable[[dict[str, float]], str]] = {
        "Bytes a letter, text included": lambda of: number(of["sparsix size"]),
        "The same for SA+, and for FM": lambda of: f"{number(of['SA+ size'])}, {number(of['FM size'])}",
        "Times as fast as SA+: mean (worst to best)": lambda of: _spread(of, "SA+"),
        "Times as fast as a plain suffix array": lambda of: _spread(of, "SA"),
        "Times as fast as FM": lambda of: _spread(of, "FM"),
        "Building: times as fast as divsufsort": lambda of: short(of["build over divsufsort"]),
    }
    measured = [name for name in MAIN_CORPORA if {"mean over FM", "FM size"} <= figures.get(name, {}).keys()]
    return [{"One thread, default settings": line, **{name: cell(figures[name]) for name in measured}}
            for line, cell in lines.items() if measured]


def _spread(figures: dict[str, float], peer: str) -> str:
    mean, least, most = (short(figures[f"{which} over {peer}"]) for which in ("mean", "least", "most"))
    return f"{mean} ({least} to {most})"


def _tables(results: list[Result]) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    for result in sorted(results, key=lambda result: list(CORPORA).index(result.corpus)):
        for name, rows in result.tables.items():
            tables.setdefault(name, []).extend(rows)
    if "grid" in tables:
        tables["grid"] = _side_by_side(tables["grid"], ("Query", "m"))
    if headline := _headline(_figures(results)):
        tables["headline"] = headline
    return tables


def _machine() -> list[Row]:
    model = re.search(r"Model name:\s*(.*)", run(["env", "LC_ALL=C", "lscpu"]))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    facts = {
        "CPU": f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores",
        "Memory": f"{memory / 2**30:.0f} GiB",
        "System": platform.freedesktop_os_release()["PRETTY_NAME"],
        "Compiler": run(["c++", "--version"]).splitlines()[0],
        "Peers": ", ".join(run(["dpkg-query", "-W", "-f", "${Package} ${source:Upstream-Version}\n",
                                *PEER_PACKAGES]).splitlines()),
    }
    return [{"Item": item, "Value": value} for item, value in facts.items()]


def print_results(results: list[Result]) -> None:
    for name, rows in (_tables(results) | target_tables(_figures(results))).items():
        print(f"\n{name}\n{markdown(rows)}", end="")


def write_report(results: list[Result]) -> None:
    """Replaces each marked table for which there are results, and the plot."""
    if not results:
        raise BenchmarkError("there are no results to report: run some parts first")
    if len(revisions := {result.revision for result in results}) > 1:
        say(f"Warning: the results are from different revisions: {', '.join(sorted(revisions))}")
    tables = _tables(results) | {"machine": _machine()}

    def renew(match: re.Match[str]) -> str:
        if match[2] not in tables:
            say(f"Left as it was, for lack of results: {match[2]}")
            return match[0]
        return match[1] + markdown(tables[match[2]]) + match[3]

    for page in PAGES:
        page.write_text(MARKED_TABLE.sub(renew, page.read_text()))
        say(f"Wrote {page}")
    figures = _figures(results)
    if grids := {name: figures[name] for name in MAIN_CORPORA if "mean over SA+" in figures.get(name, {})}:
        from .plot import draw_plot  # Importing matplotlib takes longer than some parts do.
        draw_plot(grids, PLOT)
