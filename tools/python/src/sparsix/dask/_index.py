"""Scatters batches of queries to the workers that map the shards.

Each task prefers a worker, so that each keeps only its own shards in memory. Dask never runs such a task if
that worker dies while no other is alive. So whenever one has gone, what is unanswered is sent again.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
from typing import Any, Callable, Iterator, Mapping

import numpy as np
from distributed import Client, get_worker
from numpy.typing import NDArray

from .._arguments import (AnyPath, Name, Names, Patterns, each_pattern, encode_letters, encode_text,
                          encode_texts)
from .._errors import DocumentError, Error, IndexChangedError, ResourceError, UsageError
from .._index import Index, with_globs
from .._next import NextBatch, to_next_batch
from .._options import (CountBatchOptions, GrepOptions, MatchBatchOptions, MemOptions, NextBatchOptions,
                        SearchBatchOptions, Unpack, spell_out_options)
from .._results import (ALIGNMENT, DOCUMENT_COUNT, HIT, MEM, Batch, DocumentCount, Line, MatchBatch, RegexHit,
                        to_batch, to_match_batch)
from ._apart import run_apart
from ._best import BestChunk, answer_where_best, counting_options, keep_least, least_distances
from ._call import Call, WorkerLost, token_of
from ._sealed import Sealed

_CHUNK_BYTES = 500_000  # Dask warns of a task that takes a megabyte.
_MOST_PIECES = 512  # Beyond so many shards, a task searches several: each costs the scheduler a millisecond.
_MAPPED_SHARE = 0.25  # Of a worker's limit: a larger index could make Dask spill or pause.
_MOST_LOSSES = 20  # With no answer in between. It may be the query that kills them.


def _hold(sealed: Sealed) -> Sealed:
    """As a task, keeps a value on a worker. Unlike scattered data, it is sent again if the worker is lost."""
    return sealed


def _map(piece: Sealed) -> Sealed:
    pickled, *rest = piece.value
    index = pickle.loads(pickled)
    with contextlib.suppress(Error):  # A search raises it.
        index.release_pages()
    return Sealed((index, *rest))


def _search(piece: Sealed, request: Sealed) -> tuple[int, Any]:
    index, first_document, index_bytes = piece.value
    call, query, patterns, options = request.value
    search = functools.partial(getattr(index, query), patterns, **options)
    if isinstance(patterns, BestChunk):
        search = functools.partial(answer_where_best, index, query, patterns, **options)
    limit = get_worker().memory_manager.memory_limit
    if limit and index_bytes > _MAPPED_SHARE * limit:
        return first_document, run_apart(search, token_of(call))
    return first_document, search(stop=token_of(call))


def _added(shards: list[tuple[int, Any]]) -> NDArray[np.int64]:
    return np.asarray(np.sum([counts for _, counts in shards], axis=0))


def _pieces_of(whole: Index) -> list[Sealed]:
    """Runs of shards, each pickled as an index of its own. None stays mapped here."""
    info = whole.info()
    count = min(len(info.shards), _MOST_PIECES)
    cuts = [len(info.shards) * number // count for number in range(count + 1)]
    with contextlib.suppress(DocumentError):  # It has fewer shards now.
        pieces = [Sealed((pickle.dumps(Index(whole.path, shards=range(first, end))),
                          info.shards[first].first_document, info.bytes))
                  for first, end in zip(cuts, cuts[1:])]
        if Index(whole.path).identity == whole.identity:
            return pieces
    raise IndexChangedError(f"{whole.path} changed while it was being opened: open it again")


@spell_out_options
class ClusterIndex:
    """An index whose shards are searched by the workers of `client`, `chunk_size` patterns to a task.

    The methods take what those of Index do, and give the same answers in the same order. `local` is the
    same index mapped here, for names and text. Workers keep their shards mapped until this object is closed
    or gone.
    """

    def __init__(self, client: Client, path: AnyPath, *, chunk_size: int = 10_000) -> None:
        if chunk_size < 1:
            raise UsageError(f"chunk_size cannot be {chunk_size!r}")
        self.local = Index(path)
        self._client, self._chunk_size = client, chunk_size
        self._pieces = _pieces_of(self.local)
        self._held: dict[int, tuple[str | None, Any]] = {}  # For each piece: its worker, and its future.
        self._place(sorted(client.nthreads()))

    def __enter__(self) -> ClusterIndex:
        return self

    def __exit__(self, error_type: Any, error: Any, traceback: Any) -> None:
        self.close()

    def close(self) -> None:
        """Unmaps the index, here and on the workers."""
        self.local.close()
        self._held.clear()

    def count_batch(self, patterns: Patterns, **options: Unpack[CountBatchOptions]) -> NDArray[np.int64]:
        if options.get("best"):
            return np.array(self.count_by_distance(patterns, **options).sum(axis=1))
        with self._call("count_batch", options) as call:
            return np.concatenate([_added(shards) for shards in self._scatter(call, patterns)])

    def count_by_distance(self, patterns: Patterns,
                          **options: Unpack[CountBatchOptions]) -> NDArray[np.int64]:
        with self._call("count_by_distance", options) as call:
            counts = np.concatenate([_added(shards) for shards in self._scatter(call, patterns)])
            return keep_least(counts) if options.get("best") else counts

    def align_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        with self._call("align_batch", options) as call:
            return self._rows(call, patterns, call.merger.alignments, ALIGNMENT)

    def locate_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        with self._call("locate_batch", options) as call:
            return self._rows(call, patterns, call.merger.hits, HIT)

    def documents_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        with self._call("documents_batch", options) as call:
            return self._rows(call, patterns, call.merger.documents, DOCUMENT_COUNT)

    def documents_with_all(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        with self._call("documents_with_all", options) as call:
            return self._rows(call, patterns, call.merger.documents, DOCUMENT_COUNT)

    def matches_batch(self, queries: Patterns, **options: Unpack[MatchBatchOptions]) -> MatchBatch:
        with self._call("matches_batch", options) as call:
            chunks = [to_match_batch(call.merger.matches(shards)) for shards in self._scatter(call, queries)]
            spans = call.concatenate(chunks)
            return MatchBatch(spans.offsets, spans.rows, call.concatenate([chunk.places for chunk in chunks]))

    def next_batch(self, contexts: Patterns, **options: Unpack[NextBatchOptions]) -> NextBatch:
        with self._call("next_batch", options) as call:
            chunks = [to_next_batch(call.merger.next(shards)) for shards in self._scatter(call, contexts)]
            rows = call.concatenate(chunks)
            return NextBatch(rows.offsets, rows.rows, np.concatenate([chunk.contexts for chunk in chunks]))

    def grep(self, expressions: Names, **options: Unpack[GrepOptions]) -> list[Line]:
        return self._list("grep", encode_texts(expressions), with_globs(options), Line)

    def grep_documents(self, expressions: Names, **options: Unpack[GrepOptions]) -> list[DocumentCount]:
        return self._list("grep_documents", encode_texts(expressions), with_globs(options), DocumentCount)

    def locate_regex(self, expression: Name, **options: Unpack[SearchBatchOptions]) -> list[RegexHit]:
        return self._list("locate_regex", encode_text(expression), options, RegexHit)

    def mems_batch(self, queries: Patterns, **options: Unpack[MemOptions]) -> Batch:
        if options.get("on_progress") is not None:
            raise UsageError("a worker cannot call on_progress: give it to the same query of `local`")
        with self._call("mems_batch", options) as call:
            return self._rows(call, queries, call.merger.mems, MEM)

    def _list(self, query: str, argument: object, options: Mapping[str, Any],
              make_row: Callable[..., Any]) -> list[Any]:
        """For a query whose answer is those of the shards, one after another."""
        if options.get("on_explain") is not None:
            raise UsageError("a worker cannot call on_explain: give it to the same query of `local`")
        limit = options.get("limit")
        rows: list[Any] = []
        with Call(self._client, query, options) as call:
            getattr(self.local, query)(argument, **{**options, "limit": 0})  # Refuses a wrong call here.
            for (first_document, found), in self._answers(call, [argument], 1):
                found = found if limit is None else found[:limit - len(rows)]
                call.merger.hold(len(found))
                for document, *rest in found:
                    call.merger.check()
                    rows.append(make_row(first_document + document, *rest))
        return rows

    def _call(self, query: str, options: Mapping[str, Any]) -> Call:
        call = Call(self._client, query, options)
        getattr(self.local, query)([], **options)  # Refuses wrong options before any task is sent.
        return call

    def _rows(self, call: Call, patterns: Patterns, merge: Callable[[list[Any]], Any],
              row: np.dtype[np.void]) -> Batch:
        chunks: list[Any] = list(self._chunks(call, patterns))
        if call.options.get("best"):
            options = dict(counting_options(call.task_options()), stop=call.options.get("stop"))
            with Call(self._client, "count_by_distance", options) as counting:
                counts = self._answers(counting, chunks, len(self._pieces))
                chunks = [BestChunk(chunk, least_distances(_added(shards)))
                          for chunk, shards in zip(chunks, counts)]
        answers = self._answers(call, chunks, len(self._pieces))
        return call.concatenate([to_batch(merge(shards), row) for shards in answers])

    def _place(self, workers: list[str]) -> list[Any]:
        """Has the pieces mapped that no living worker was asked to."""
        for number, piece in enumerate(self._pieces):
            if number not in self._held or self._held[number][0] not in (None, *workers):
                worker = workers[number % len(workers)] if workers else None
                self._held[number] = worker, self._submit(workers, number, _map, piece)
        return [self._held[number][1] for number in range(len(self._pieces))]

    def _send(self, call: Call, workers: list[str], chunks: list[Any]) -> None:
        pieces = self._place(workers)
        # With more workers than pieces, several of them take turns at each.
        copies = max(1, len(workers) // len(pieces))
        for turn, chunk in enumerate(chunks):
            first = turn % copies * len(pieces)
            request = self._submit(workers, first, _hold,
                                   Sealed((call.name, call.query, chunk, call.task_options())))
            for number, piece in enumerate(pieces):
                call.merger.check()
                call.tasks.append(self._submit(workers, first + number, _search, piece, request))

    def _scatter(self, call: Call, patterns: Patterns) -> Iterator[list[tuple[int, Any]]]:
        """For each chunk of the patterns, the first document and the answer of each piece."""
        return self._answers(call, list(self._chunks(call, patterns)), len(self._pieces))

    def _answers(self, call: Call, chunks: list[Any], at_once: int) -> Iterator[list[tuple[int, Any]]]:
        """Those of each piece to each chunk, so many at a time: `max_hits` may refuse the rest."""
        each, done, losses = len(self._pieces), 0, 0
        while done < each * len(chunks):
            workers = call.workers()
            self._send(call, workers, chunks[done // each:])
            try:
                for start in range(done % each, len(call.tasks), at_once):
                    answers = self._client.gather(call.tasks[start:start + at_once], asynchronous=True)
                    yield call.wait(answers, set(workers))
                    done, losses = done + at_once, 0
            except WorkerLost:
                losses += 1
                if losses == _MOST_LOSSES:
                    raise ResourceError(f"workers were lost {losses} times in one query") from None
                call.drop_tasks()

    def _chunks(self, call: Call, patterns: Patterns) -> Iterator[list[bytes]]:
        """At least one, so that an empty batch too has an answer."""
        divisible = call.query != "documents_with_all"
        chunk: list[bytes] = []
        size = 0
        for pattern in each_pattern(patterns):
            call.merger.check()
            if divisible and (len(chunk) == self._chunk_size or size >= _CHUNK_BYTES):
                yield chunk
                chunk, size = [], 0
            chunk.append(encode_letters(pattern, self.local.alphabet))
            size += len(chunk[-1])
        yield chunk

    def _submit(self, workers: list[str], place: int, *task: Any) -> Any:
        """Prefers one worker for each place."""
        if not workers:
            return self._client.submit(*task, pure=False)
        return self._client.submit(*task, pure=False, workers=[workers[place % len(workers)]],
                                   allow_other_workers=True)
