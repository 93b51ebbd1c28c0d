"""Turns what callers pass as patterns, names and paths into bytes."""

from __future__ import annotations

import functools
import os
from typing import Any, Iterable, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import UsageError

AnyPath = Union[str, bytes, os.PathLike[str], os.PathLike[bytes]]
Paths = Union[AnyPath, Iterable[AnyPath]]
Name = Union[str, bytes]
Names = Union[Name, Iterable[Name]]
Letters = Union[str, bytes, bytearray, memoryview, Sequence[int], NDArray[Any]]
Patterns = Union[Iterable[Letters], NDArray[Any]]

TOKEN_TYPES = {"u16": "<u2", "u32": "<u4"}
_IDS_AT_ONCE = 1 << 18  # So many are converted in a millisecond or two.


def encode_path(path: AnyPath) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise UsageError(f"the path {path!r} holds a zero byte")
    return encoded


def encode_paths(paths: Paths) -> list[bytes]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [encode_path(paths)]
    return [encode_path(path) for path in paths]


def encode_text(text: Name) -> bytes:
    """UTF-8, with the lone surrogates that stand for other bytes turned back into those bytes."""
    if isinstance(text, str):
        return text.encode("utf-8", "surrogateescape")
    if not isinstance(text, bytes):
        raise TypeError(f"a name must be str or bytes, not {type(text).__name__}")
    return text


def _one_or_many(texts: Names | None) -> Iterable[Name]:
    return [texts] if isinstance(texts, (str, bytes)) else texts or []


def encode_texts(texts: Names | None) -> list[bytes]:
    return [encode_text(text) for text in _one_or_many(texts)]


def encode_expressions(expressions: Names) -> _core.Patterns:
    """As encode_batch(), it leaves the work to the query."""
    return _core.Patterns(_one_or_many(expressions), encode_text, True, 0)


def encode_letters(letters: Letters, alphabet: str) -> bytes:
    """One pattern or document, as the library takes it for that alphabet."""
    if isinstance(letters, str):
        if alphabet in TOKEN_TYPES and letters:
            return _core.parse_pattern(encode_text(letters), alphabet)
        return encode_text(letters)
    if isinstance(letters, (bytes, bytearray)) or (isinstance(letters, memoryview) and letters.format == "B"):
        return bytes(letters)
    values = np.asarray(letters)
    if values.ndim != 1:
        raise TypeError(f"letters must be str, bytes or a flat sequence of ids, not {type(letters).__name__}")
    return _encode_numbers(values, alphabet)


def _encode_numbers(values: NDArray[Any], alphabet: str) -> bytes:
    if values.size == 0:
        return b""
    if values.dtype.kind not in "iu":
        raise TypeError(f"letters must be str, bytes or integers, not a sequence of {values.dtype}")
    if alphabet not in TOKEN_TYPES:
        if values.dtype != np.uint8:
            raise UsageError(f"token ids need the alphabet u16 or u32, not {alphabet}")
        return values.tobytes()
    tokens = np.dtype(TOKEN_TYPES[alphabet])
    for extreme in int(values.min()), int(values.max()):
        if not 0 <= extreme < 256 ** tokens.itemsize:
            raise UsageError(f"token id {extreme} does not fit {alphabet}")
    return values.astype(tokens, copy=False).tobytes()


def encode_batch(patterns: Patterns, alphabet: str) -> _core.Patterns:
    """The work is left to the query, which does it in steps and can stop between them."""
    if isinstance(patterns, np.ndarray) and patterns.ndim == 2 and patterns.size:
        table, step = patterns, 1 + _IDS_AT_ONCE // patterns.shape[1]
        return _core.Patterns(range(0, len(table), step),
                              lambda row: _encode_numbers(table[row:row + step], alphabet), False,
                              len(_encode_numbers(table[0], alphabet)))
    encode = functools.partial(encode_letters, alphabet=alphabet)
    return _core.Patterns(each_pattern(patterns), encode, alphabet not in TOKEN_TYPES, 0)


def each_pattern(patterns: Patterns) -> Iterable[Letters]:
    """Refuses one string in place of a batch, which would otherwise be searched letter by letter."""
    if isinstance(patterns, (str, bytes, bytearray)):
        raise TypeError("a batch is a sequence of patterns: put a single pattern in a list")
    return patterns
