"""One query on a cluster: waiting for its tasks within its limits, and ending them when it is given up."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import time
import uuid
import weakref
from typing import AbstractSet, Any, Mapping, Sequence

import numpy as np
from distributed import Client

from .. import _core
from .._errors import CancelledError
from .._options import StopToken
from .._results import Batch

_POLL_SECONDS = 0.01
_CENSUS_SECONDS = 0.5  # How often a query that waits asks whether its workers are alive.
_ROWS_AT_ONCE = 1 << 16  # So many are copied in a millisecond or two.

# On a worker: the tokens of the calls whose tasks are running.
_running: weakref.WeakValueDictionary[str, StopToken] = weakref.WeakValueDictionary()


def token_of(call: str) -> StopToken:
    """For a task: the token that is stopped if its call is given up."""
    return _running.setdefault(call, StopToken())


def _stop(call: str) -> None:
    token_of(call).stop()


class WorkerLost(Exception):
    """A worker that tasks were meant for has gone."""


class Call:
    """The client's side of a query. As a context, it ends the tasks if the block ends in an exception."""

    def __init__(self, client: Client, query: str, options: Mapping[str, Any]) -> None:
        self.merger = _core.Merger(options, query == "matches_batch")
        self.name, self.query = uuid.uuid4().hex, query
        self.tasks: list[Any] = []
        self._client, self.options, self._started = client, options, time.monotonic()

    def __enter__(self) -> Call:
        return self

    def __exit__(self, error_type: Any, error: Any, traceback: Any) -> None:
        if error_type is not None and self.tasks:
            # Neither waits for the cluster. Dask drops the tasks that wait, but cannot end those that run.
            with contextlib.suppress(RuntimeError):  # The client may be closed.
                self._start(self._client.cancel(self.tasks, asynchronous=True))
                self._start(self._client.run(_stop, self.name, on_error="ignore", asynchronous=True))

    def task_options(self) -> dict[str, Any]:
        """With the time that is left, so that a task ends even if the client is lost."""
        options = {name: value for name, value in self.options.items() if name != "stop"}
        if self.query == "next_batch" and options.get("limit") is not None:
            # A letter that is rare in each shard may be common in all, so only the merged rows are cut.
            options.update(limit=None, max_hits=None)
        if options.get("timeout") is not None:
            options["timeout"] = max(0.0, options["timeout"] - (time.monotonic() - self._started))
        return options

    def workers(self) -> list[str]:
        return sorted(self.wait(self._client.nthreads(asynchronous=True)))

    def drop_tasks(self) -> None:
        self.wait(self._client.cancel(self.tasks, asynchronous=True))
        self.tasks = []

    def wait(self, request: Any, needed: AbstractSet[str] = frozenset()) -> Any:
        """The result of a call that was made to the client with `asynchronous=True`.

        Raises WorkerLost if one of the `needed` workers goes first.
        """
        future = self._start(request)
        counted = time.monotonic()
        while not concurrent.futures.wait([future], _POLL_SECONDS).done:
            self.merger.check()
            if self._client.status == "closed":
                raise CancelledError("the Dask client was closed")
            if needed and time.monotonic() - counted > _CENSUS_SECONDS:
                if not needed <= set(self.workers()):
                    future.cancel()
                    raise WorkerLost
                counted = time.monotonic()
        return future.result()

    def concatenate(self, batches: Sequence[Batch]) -> Batch:
        """The answers to consecutive chunks of the patterns, as one."""
        if len(batches) == 1:
            return batches[0]
        rows = np.empty(sum(len(batch.rows) for batch in batches), batches[0].rows.dtype)
        offsets, filled = [batches[0].offsets[:1]], 0
        for batch in batches:
            offsets.append(batch.offsets[1:] + filled)
            for start in range(0, len(batch.rows), _ROWS_AT_ONCE):
                self.merger.check()
                piece = batch.rows[start:start + _ROWS_AT_ONCE]
                rows[filled:filled + len(piece)] = piece
                filled += len(piece)
        return Batch(np.concatenate(offsets), rows)

    def _start(self, request: Any) -> concurrent.futures.Future[Any]:
        return asyncio.run_coroutine_threadsafe(request, self._client.loop.asyncio_loop)
