"""`best=True` across shards. A shard's best hits may be worse than another's, so the client first learns each
pattern's least distance, and a shard then answers only for the patterns that it has at that distance."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._index import Index
from .._results import Batch


class BestChunk(NamedTuple):
    patterns: list[bytes]
    least: NDArray[np.intp]  # The least distance of each in the whole index.


def least_distances(counts: NDArray[np.int64]) -> NDArray[np.intp]:
    """For each row of count_by_distance(). 0 if it has no hit."""
    return np.asarray(np.argmax(counts != 0, axis=1))


def keep_least(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Those counts, with 0 for every other distance."""
    return np.where(np.arange(counts.shape[1]) == least_distances(counts)[:, None], counts, 0)


def counting_options(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name != "limit"}


def answer_where_best(index: Index, query: str, chunk: BestChunk, **options: Any) -> Batch:
    """The answer to a batch query of one shard, with no rows for a pattern that is nearer in another."""
    counts = index.count_by_distance(chunk.patterns, **counting_options(options))
    here = counts[np.arange(len(counts)), chunk.least] != 0
    if query == "documents_with_all":
        here &= here.all()
    found = getattr(index, query)([chunk.patterns[i] for i in np.flatnonzero(here)], **options)
    return Batch(found.offsets[np.cumsum(np.insert(here, 0, False))], found.rows)
