"""A search service that keeps answering while its index is rebuilt.

    gunicorn --preload --workers 4 --bind 127.0.0.1:8000 'search_service:application("corpus.idx")'
    curl 'http://127.0.0.1:8000/search?q=needle&limit=5'

With --preload the index is mapped once, before the workers fork. Each notices a new one within a second.
The master answers nothing, so it holds the first index, and that file's disk space, until it is restarted.
"""

from __future__ import annotations

import json
from typing import Any, Callable
from urllib.parse import parse_qsl

import sparsix

MAX_LIMIT = 1000


def search(index: sparsix.Index, query: dict[str, str]) -> dict[str, Any]:
    pattern, limit = query.get("q", ""), min(int(query.get("limit", 10)), MAX_LIMIT)
    hits = [{"document": index.document_name(hit.document), "position": hit.position}
            for hit in index.locate(pattern, limit=limit)]
    return {"index": f"{index.identity:016x}", "count": index.count(pattern), "hits": hits}


def application(path: str, check_interval: float = 1.0) -> Callable[..., list[bytes]]:
    """Makes the WSGI application."""
    published = sparsix.ReloadingIndex(path, check_interval=check_interval)

    def answer(environ: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        if environ["PATH_INFO"] != "/search":
            return "404 Not Found", {"error": "use /search?q=PATTERN"}
        # WSGI hands over the bytes of the request as Latin-1.
        query = {key: value.encode("latin-1").decode("utf-8", "surrogateescape")
                 for key, value in parse_qsl(environ["QUERY_STRING"], encoding="latin-1")}
        try:
            # One index for the whole request, so that the count, the hits and the names agree.
            return "200 OK", search(published.current(), query)
        except ValueError as error:
            return "400 Bad Request", {"error": str(error)}

    def respond(environ: dict[str, Any], start_response: Callable[..., object]) -> list[bytes]:
        status, body = answer(environ)
        start_response(status, [("Content-Type", "application/json")])
        return [json.dumps(body).encode() + b"\n"]

    return respond
