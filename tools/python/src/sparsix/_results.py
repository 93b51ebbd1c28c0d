"""What queries return. Positions are 0-based, in letters; documents are numbered from 0 in input order."""

from __future__ import annotations

import contextlib
import operator
import threading
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.void]

# The layouts that native/arrays.hpp fills. Signed, because NumPy makes a float of a uint64 plus an int.
HIT = np.dtype([("document", "i8"), ("position", "i8"), ("mismatches", "i4"), ("strand", "U1")])
ALIGNMENT = np.dtype([("document", "i8"), ("start", "i8"), ("end", "i8"), ("distance", "i4"),
                      ("strand", "U1")])
DOCUMENT_COUNT = np.dtype([("document", "i8"), ("count", "i8")])
MATCH = np.dtype([("start", "i8"), ("end", "i8"), ("count", "i8")])
REPEAT = np.dtype([("document", "i8"), ("start", "i8"), ("end", "i8")])
MEM = np.dtype([("start", "i8"), ("end", "i8"), ("document", "i8"), ("position", "i8"), ("strand", "U1")],
               align=True)


class Hit(NamedTuple):
    """One occurrence. `strand` is "+" or "-", and "." outside DNA."""

    document: int
    position: int
    mismatches: int
    strand: str


class Alignment(NamedTuple):
    """The letters [start, end) of a document are `distance` edits, or mismatches, from the pattern."""

    document: int
    start: int
    end: int
    distance: int
    strand: str


class DocumentCount(NamedTuple):
    document: int
    count: int  # type: ignore[assignment]


class Match(NamedTuple):
    """The query's letters [start, end) occur `count` times, and no span around them occurs."""

    start: int
    end: int
    count: int  # type: ignore[assignment]
    places: list[Hit]


class Line(NamedTuple):
    """A row of grep(). `text` ends in its newline, if it has one, and `matches` are ranges of it."""

    document: int
    number: int  # From 1.
    offset: int
    text: bytes
    matches: tuple[tuple[int, int], ...]
    context: bool  # Whether it is only there for lying beside a selected row.


class RegexHit(NamedTuple):
    """The letters [start, end) of a document match a regular expression."""

    document: int
    start: int
    end: int
    strand: str


class Repeat(NamedTuple):
    """The letters [start, end) of a document lie in windows that occur twice."""

    document: int
    start: int
    end: int


class Mem(NamedTuple):
    """The query's letters [start, end) equal as many of a document from `position` on, and no more do."""

    start: int
    end: int
    document: int
    position: int
    strand: str


class Batch:
    """The answers to many patterns. `rows` is one structured array, whose fields are those of a single
    answer. `batch[i]` is the part of it for pattern i: `rows[offsets[i]:offsets[i + 1]]`."""

    def __init__(self, offsets: NDArray[np.int64], rows: Rows) -> None:
        self.offsets = offsets
        self.rows = rows

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, pattern: int) -> Rows:
        place = range(len(self))[operator.index(pattern)]
        return self.rows[self.offsets[place]:self.offsets[place + 1]]

    def __iter__(self) -> Iterator[Rows]:
        return (self[pattern] for pattern in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Batch) and self.rows.dtype == other.rows.dtype
                and np.array_equal(self.offsets, other.offsets) and np.array_equal(self.rows, other.rows))

    def __repr__(self) -> str:
        return f"<sparsix.{type(self).__name__} of {len(self)} patterns and {len(self.rows)} rows>"

    def patterns(self) -> NDArray[np.int64]:
        """For each row, the place of its pattern in the batch."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))


class MatchBatch(Batch):
    """The matches of many queries. `places[j]` holds the hits of `rows[j]`."""

    def __init__(self, offsets: NDArray[np.int64], rows: Rows, places: Batch) -> None:
        super().__init__(offsets, rows)
        self.places = places

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatchBatch) and super().__eq__(other) and self.places == other.places


def to_batch(table: tuple[Any, Any], row: np.dtype[np.void]) -> Batch:
    offsets, rows = table
    return Batch(np.frombuffer(offsets, np.int64), np.frombuffer(rows, row))


def to_match_batch(tables: tuple[tuple[Any, Any], tuple[Any, Any]]) -> MatchBatch:
    spans = to_batch(tables[0], MATCH)
    return MatchBatch(spans.offsets, spans.rows, to_batch(tables[1], HIT))


def free_in_background(rows: list[Any]) -> None:
    """Empties the long list of an abandoned answer a little at a time, so that no thread waits for that."""
    def free() -> None:
        while rows:
            del rows[-1000:]

    with contextlib.suppress(RuntimeError):  # With no thread to be had, the caller frees it.
        threading.Thread(target=free, name="sparsix-free", daemon=True).start()
