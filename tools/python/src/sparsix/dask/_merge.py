"""Combines the answers that the shards give to the same patterns, and those of consecutive batches."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from .._results import Batch, MatchBatch, Rows

Numbers = NDArray[np.int64]


def _offsets(lengths: Numbers) -> Numbers:
    return np.append(0, np.cumsum(lengths))


def _group(groups: Numbers, rows: Rows, size: int, limit: int | None) -> Batch:
    """Sorts rows into `size` groups, keeping their order, and keeps the first `limit` of each."""
    order = np.argsort(groups, kind="stable")
    lengths = np.bincount(groups, minlength=size)
    if limit is not None and limit < len(rows):
        order = order[np.arange(len(rows)) - _offsets(lengths)[groups[order]] < limit]
        lengths = np.minimum(lengths, limit)
    return Batch(_offsets(lengths), rows[order])


def _all_rows(batches: Sequence[Batch]) -> Rows:
    return np.concatenate([batch.rows for batch in batches])


def _all_patterns(batches: Sequence[Batch]) -> Numbers:
    return np.concatenate([batch.patterns() for batch in batches])


def merge_rows(shards: Sequence[Batch], limit: int | None) -> Batch:
    """Hits or documents. Shards hold consecutive documents, so a pattern's rows follow one another."""
    return _group(_all_patterns(shards), _all_rows(shards), len(shards[0]), limit)


def merge_matches(shards: Sequence[MatchBatch], limit: int | None) -> MatchBatch:
    """A match of the whole index is a match of each shard that holds it, and lies in no other shard's."""
    queries, rows = _all_patterns(shards), _all_rows(shards)
    # Lay the queries end to end, so that one sweep serves them all.
    reach = np.zeros(len(shards[0]), np.int64)
    np.maximum.at(reach, queries, rows["end"])
    origins = _offsets(reach)[queries]
    starts, ends = origins + rows["start"], origins + rows["end"]

    # By start, the longest first: a span is kept if it ends after all before it.
    order = np.lexsort((-ends, starts))
    kept = order[ends[order] > np.append(0, np.maximum.accumulate(ends[order]))[:-1]]
    # Kept spans have distinct, rising ends. Each row that equals one adds its count and places to it.
    spans = np.searchsorted(ends[kept], ends)
    equal = (ends[kept][spans] == ends) & (starts[kept][spans] == starts)

    merged = rows[kept]
    merged["count"] = 0
    np.add.at(merged["count"], spans[equal], rows["count"][equal])
    places = concatenate([shard.places for shard in shards])
    owners = places.patterns()
    wanted = equal[owners]
    return MatchBatch(_offsets(np.bincount(queries[kept], minlength=len(reach))), merged,
                      _group(spans[owners[wanted]], places.rows[wanted], len(kept), limit))


def concatenate(batches: Sequence[Batch]) -> Batch:
    lengths = np.concatenate([np.diff(batch.offsets) for batch in batches])
    return Batch(_offsets(lengths), _all_rows(batches))


def concatenate_matches(batches: Sequence[MatchBatch]) -> MatchBatch:
    spans = concatenate(batches)
    return MatchBatch(spans.offsets, spans.rows, concatenate([batch.places for batch in batches]))
