"""Scatters batches of queries to the workers that map the shards."""

from __future__ import annotations

from typing import Any, Iterator

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from .._arguments import AnyPath, Patterns, Route, each_pattern, encode_letters
from .._errors import IndexChangedError, UsageError
from .._index import Index
from .._results import Batch, MatchBatch
from ._merge import concatenate, concatenate_matches, merge_matches, merge_rows
from ._sealed import Sealed

_CHUNK_BYTES = 500_000  # Dask warns of a task that takes a megabyte.


def _hold(sealed: Sealed) -> Sealed:
    """As a task, keeps a value on a worker. Unlike scattered data, it is sent again if the worker is lost."""
    return sealed


def _search(shard: Sealed, request: Sealed) -> Any:
    index, first_document = shard.value
    query, patterns, options = request.value
    answer = getattr(index, query)(patterns, **options)
    if isinstance(answer, Batch):
        rows = answer.places.rows if isinstance(answer, MatchBatch) else answer.rows
        rows["document"] += first_document
    return answer


class ClusterIndex:
    """An index whose shards are searched by the workers of `client`, `chunk_size` patterns to a task.

    The methods take what those of Index do, and give the same answers in the same order. `local` is the
    same index mapped here, for names and text. Workers keep their shards mapped while this object lives.
    """

    def __init__(self, client: Client, path: AnyPath, *, chunk_size: int = 10_000) -> None:
        if chunk_size < 1:
            raise UsageError(f"chunk_size cannot be {chunk_size!r}")
        self.local = Index(path)
        self._client, self._chunk_size = client, chunk_size
        shards = [(Index(shard.path), shard.first_document) for shard in self.local.info().shards]
        if Index(path).identity != self.local.identity:
            raise IndexChangedError(f"{self.local.path} changed while it was being opened: open it again")
        workers = self._workers()
        self._shards = [self._submit(workers, number, _hold, Sealed(shard))
                        for number, shard in enumerate(shards)]

    def count_batch(self, patterns: Patterns, *, both_strands: bool = False, mismatches: int = 0,
                    route: Route = "auto", threads: int = 1) -> NDArray[np.int64]:
        answers = self._scatter("count_batch", patterns, both_strands=both_strands, mismatches=mismatches,
                                route=route, threads=threads)
        return np.concatenate([np.sum(shards, axis=0) for shards in answers])

    def locate_batch(self, patterns: Patterns, *, both_strands: bool = False, mismatches: int = 0,
                     limit: int | None = None, route: Route = "auto", threads: int = 1) -> Batch:
        return self._rows("locate_batch", patterns, both_strands, mismatches, limit, route, threads)

    def documents_batch(self, patterns: Patterns, *, both_strands: bool = False, mismatches: int = 0,
                        limit: int | None = None, route: Route = "auto", threads: int = 1) -> Batch:
        return self._rows("documents_batch", patterns, both_strands, mismatches, limit, route, threads)

    def documents_with_all(self, patterns: Patterns, *, both_strands: bool = False, mismatches: int = 0,
                           limit: int | None = None, route: Route = "auto", threads: int = 1) -> Batch:
        return self._rows("documents_with_all", patterns, both_strands, mismatches, limit, route, threads)

    def matches_batch(self, queries: Patterns, *, min_length: int = 19, both_strands: bool = False,
                      limit: int | None = 20, route: Route = "auto", threads: int = 1) -> MatchBatch:
        answers = self._scatter("matches_batch", queries, min_length=min_length, both_strands=both_strands,
                                limit=limit, route=route, threads=threads)
        return concatenate_matches([merge_matches(shards, limit) for shards in answers])

    def _rows(self, query: str, patterns: Patterns, both_strands: bool, mismatches: int, limit: int | None,
              route: Route, threads: int) -> Batch:
        answers = self._scatter(query, patterns, both_strands=both_strands, mismatches=mismatches,
                                limit=limit, route=route, threads=threads)
        return concatenate([merge_rows(shards, limit) for shards in answers])

    def _scatter(self, query: str, patterns: Patterns, **options: Any) -> list[list[Any]]:
        """For each chunk of the patterns, the answers of the shards in their order."""
        encoded = [encode_letters(pattern, self.local.alphabet) for pattern in each_pattern(patterns)]
        chunks = [encoded] if query == "documents_with_all" else self._chunks(encoded)
        workers = self._workers()
        # With more workers than shards, several of them take turns at each shard.
        copies = max(1, len(workers) // len(self._shards))
        tasks = []
        for turn, chunk in enumerate(chunks):
            first = turn % copies * len(self._shards)
            request = self._submit(workers, first, _hold, Sealed((query, chunk, options)))
            tasks.append([self._submit(workers, first + number, _search, shard, request)
                          for number, shard in enumerate(self._shards)])
        answers: list[list[Any]] = self._client.gather(tasks)
        return answers

    def _chunks(self, patterns: list[bytes]) -> Iterator[list[bytes]]:
        """At least one, so that an empty batch too has its options checked."""
        start = size = 0
        for end, pattern in enumerate(patterns):
            if end - start == self._chunk_size or size >= _CHUNK_BYTES:
                yield patterns[start:end]
                start, size = end, 0
            size += len(pattern)
        yield patterns[start:]

    def _workers(self) -> list[str]:
        return sorted(self._client.nthreads())

    def _submit(self, workers: list[str], place: int, *task: Any) -> Any:
        """Prefers one worker for each place, so that each keeps only its own shards in memory."""
        if not workers:
            return self._client.submit(*task, pure=False)
        return self._client.submit(*task, pure=False, workers=[workers[place % len(workers)]],
                                   allow_other_workers=True)
