"""Opening and searching an index."""

from __future__ import annotations

import contextlib
import functools
import operator
import os
from pathlib import Path
from typing import Any, Callable, Iterable, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import (TOKEN_TYPES, AnyPath, Letters, Name, Names, Patterns, encode_batch, encode_letters,
                         encode_expressions, encode_path, encode_text, encode_texts)
from ._errors import DocumentError, Error, IndexChangedError, UsageError, warn
from ._next import NextBatch, NextLetter, NextLetters, to_next_batch
from ._options import (CountBatchOptions, CountOptions, GrepOptions, InputOptions, Limits, MatchBatchOptions,
                       MatchOptions, MemOptions, NextBatchOptions, NextOptions, RepeatOptions,
                       SearchBatchOptions, SearchOptions, Unpack, spell_out_options)
from ._reports import IndexInfo, ProgressCallback, SectionInfo, ShardInfo, watcher
from ._results import (ALIGNMENT, DOCUMENT_COUNT, HIT, MEM, REPEAT, Alignment, Batch, DocumentCount, Hit,
                       Line, Match, MatchBatch, Mem, RegexHit, Repeat, Rows, to_batch, to_match_batch)

Document = Union[int, Name]
HitCallback = Callable[[int, Rows], object]


@spell_out_options
class Index:
    """An immutable, memory-mapped index: one file, or a directory of shards.

    Any number of threads may use it, also after fork(); queries release the GIL. The mapping lasts as long
    as the object, or its `with` block, and rebuilding the path does not affect it. It pickles as its path and
    identity: a copy maps the same file, or raises IndexChangedError when it is used.

    A pattern is str (taken as UTF-8) or bytes, or for tokens a sequence of ids. A batch is an iterable of
    patterns, or a 2-dimensional array with one in each row. A document is its number or its name.
    `limit` keeps the first rows of each pattern, and `threads=0` uses every available CPU. A query raises
    a LimitError after `timeout` seconds, once its StopToken `stop` is stopped, or rather than hold more than
    `max_hits` rows.
    """

    _access = "auto"
    _shards: range | None = None
    _closed = False

    def __init__(self, path: AnyPath, *, prefault: bool = False, lock: bool = False,
                 verify: bool = False, access: str = "auto", shards: range | None = None) -> None:
        """Reads pages as queries touch them, unless told to read, lock or check them all now.

        With `access="disk"` a query reads only the pages that it needs, and with "memory" megabytes around
        them. "auto" goes by the memory that this process may use. With `shards`, only those are opened, as an
        index of their own.
        """
        if shards is not None and not (isinstance(shards, range) and shards and shards.step == 1):
            raise UsageError(f"shards must be a range of consecutive numbers, not {shards!r}")
        self._access, self._shards = access, shards
        options = dict(self._choice(), prefault=prefault, lock=lock, verify=verify)
        self._adopt(_core.Index(encode_path(path), options))

    def __enter__(self) -> Index:
        return self

    def __exit__(self, error_type: Any, error: Any, traceback: Any) -> None:
        self.close()

    def close(self) -> None:
        """Unmaps the index, once the queries that are running have ended. Later ones raise UsageError."""
        self._closed = True
        vars(self).pop("_mapped", None)

    def release_pages(self) -> None:
        """Takes the index out of this process's resident set. The page cache keeps it."""
        self._mapped.release_pages()

    def _choice(self) -> dict[str, object]:
        shards = self._shards or range(0)
        return dict(access=self._access, first_shard=shards.start, shard_count=len(shards))

    def _adopt(self, mapped: _core.Index) -> Index:
        self._mapped = mapped
        self._path, self._identity, self._alphabet = mapped.path(), mapped.identity(), mapped.alphabet()
        return self

    def __getstate__(self) -> tuple[Any, ...]:
        return self._path, self._identity, self._alphabet, self._access, self._shards

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._path, self._identity, self._alphabet = state[:3]
        self._access, self._shards = state[3:] or ("auto", None)
        # An error must wait for the first use: multiprocessing.Pool hangs if a task fails to unpickle.
        with contextlib.suppress(Error):
            self._adopt(self._mapped)

    @functools.cached_property
    def _mapped(self) -> _core.Index:
        if self._closed:
            raise UsageError(f"this Index of {self.path} is closed")
        with contextlib.suppress(DocumentError):  # It has fewer shards now.
            mapped = _core.Index(self._path, self._choice())
            if mapped.identity() == self._identity:
                return mapped
        raise IndexChangedError(f"{self.path} has changed since this Index was opened: open it again")

    def __copy__(self) -> Index:
        return self

    def __deepcopy__(self, memo: object) -> Index:
        return self

    def __repr__(self) -> str:
        return f"sparsix.Index({str(self.path)!r})"

    def count(self, pattern: Letters, **options: Unpack[CountOptions]) -> int:
        """The number of occurrences, overlapping ones too."""
        return self._mapped.count(encode_letters(pattern, self._alphabet), options)

    def locate(self, pattern: Letters, **options: Unpack[SearchOptions]) -> list[Hit]:
        """The occurrences, by document, position and strand."""
        return self._mapped.locate(encode_letters(pattern, self._alphabet), options, Hit)

    def documents(self, pattern: Letters, **options: Unpack[SearchOptions]) -> list[DocumentCount]:
        """The documents that hold the pattern, in order, and how often."""
        return self._mapped.documents(encode_letters(pattern, self._alphabet), options, DocumentCount)

    def matches(self, query: Letters, **options: Unpack[MatchOptions]) -> list[Match]:
        """The super-maximal exact matches of `query`, by their start, each with up to `limit` places."""
        return self._mapped.matches(encode_letters(query, self._alphabet), options, (Match, Hit))

    def count_batch(self, patterns: Patterns, **options: Unpack[CountBatchOptions]) -> NDArray[np.int64]:
        """As count() for many patterns, and several times faster for each."""
        return np.frombuffer(self._mapped.count_batch(self._batch(patterns), options), np.int64)

    def locate_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        """Rows with the fields of Hit."""
        return to_batch(self._mapped.locate_batch(self._batch(patterns), options), HIT)

    def documents_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        """Rows with the fields of DocumentCount."""
        return to_batch(self._mapped.documents_batch(self._batch(patterns), options), DOCUMENT_COUNT)

    def documents_with_all(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        """As documents_batch(), but keeps only the documents that hold every pattern."""
        return to_batch(self._mapped.documents_with_all(self._batch(patterns), options), DOCUMENT_COUNT)

    def matches_batch(self, queries: Patterns, **options: Unpack[MatchBatchOptions]) -> MatchBatch:
        """Rows with the fields start, end and count, and the places of each row."""
        return to_match_batch(self._mapped.matches_batch(self._batch(queries), options))

    def locate_each(self, patterns: Patterns, receive: HitCallback, **options: Unpack[SearchOptions]) -> None:
        """Streams the rows of locate_batch() to `receive(pattern, rows)`, until that returns False."""
        self._mapped.locate_each(self._batch(patterns), _receiver(receive), options)

    def locate_unordered(self, pattern: Letters, receive: HitCallback,
                         **options: Unpack[SearchOptions]) -> None:
        """As locate_each() for one pattern, in no particular order and in constant memory."""
        self._mapped.locate_unordered(encode_letters(pattern, self._alphabet), _receiver(receive), options)

    def hit_lengths(self, pattern: Letters, hits: Iterable[Hit] | Rows,
                    **options: Unpack[SearchOptions]) -> NDArray[np.int64]:
        """The letters that each hit of locate() with these options covers. Only cases differ in length."""
        places = np.array([(hit[0], hit[1]) for hit in hits], np.int64).tobytes()
        lengths = self._mapped.hit_lengths(encode_letters(pattern, self._alphabet), places, options)
        return np.frombuffer(lengths, np.int64)

    def align(self, pattern: Letters, **options: Unpack[SearchOptions]) -> list[Alignment]:
        """As locate(), with the end of each hit. It takes `edits` too."""
        return self._mapped.align(encode_letters(pattern, self._alphabet), options, Alignment)

    def align_batch(self, patterns: Patterns, **options: Unpack[SearchBatchOptions]) -> Batch:
        """Rows with the fields of Alignment."""
        return to_batch(self._mapped.align_batch(self._batch(patterns), options), ALIGNMENT)

    def align_each(self, patterns: Patterns, receive: HitCallback, **options: Unpack[SearchOptions]) -> None:
        """Streams the rows of align_batch() to `receive(pattern, rows)`, until that returns False."""
        self._mapped.align_each(self._batch(patterns), _receiver(receive, ALIGNMENT), options)

    def cigars(self, pattern: Letters, hits: Iterable[Alignment] | Rows,
               **options: Unpack[SearchOptions]) -> list[str]:
        """How the pattern lies on each hit of align() with these options, along the forward strand."""
        given = hits if isinstance(hits, np.ndarray) else list(map(tuple, hits))
        if len(given) != 0 and len(given[0]) != len(Alignment._fields):
            raise UsageError("cigars takes the hits of align, which have an end, and not those of locate")
        rows = np.array(given, ALIGNMENT)
        return self._mapped.cigars(encode_letters(pattern, self._alphabet), rows.tobytes(), options)

    def count_by_distance(self, patterns: Patterns,
                          **options: Unpack[CountBatchOptions]) -> NDArray[np.int64]:
        """A row for each pattern, with its number of hits at each distance up to `mismatches` or `edits`."""
        _, counts = self._mapped.count_by_distance(self._batch(patterns), options)
        most = options.get("edits") or options.get("mismatches") or 0
        return np.frombuffer(counts, np.int64).reshape(-1, most + 1)

    def next(self, context: Letters, **options: Unpack[NextOptions]) -> NextLetters:
        """The letters that follow `context`, which may be empty, by falling count and then by letter."""
        return NextLetters(*self._mapped.next(encode_letters(context, self._alphabet), options, NextLetter))

    def next_batch(self, contexts: Patterns, **options: Unpack[NextBatchOptions]) -> NextBatch:
        """Rows with the fields of NextLetter, as numbers."""
        return to_next_batch(self._mapped.next_batch(self._batch(contexts), options))

    def grep(self, expressions: Names, **options: Unpack[GrepOptions]) -> list[Line]:
        """The lines that match a regular expression in RE2's syntax, or any of several, in order."""
        return self._mapped.grep(encode_expressions(expressions), with_globs(options), Line)

    def grep_each(self, expressions: Names, receive: Callable[[Line], object],
                  **options: Unpack[GrepOptions]) -> None:
        """Streams the rows of grep() to `receive(line)`, until that returns False."""
        self._mapped.grep_each(encode_expressions(expressions), lambda line: _goes_on(receive(line)),
                               with_globs(options), Line)

    def grep_documents(self, expressions: Names, **options: Unpack[GrepOptions]) -> list[DocumentCount]:
        """The documents in which grep() selects any rows, and how many."""
        batch = encode_expressions(expressions)
        return self._mapped.grep_documents(batch, with_globs(options), DocumentCount)

    def locate_regex(self, expression: Name, **options: Unpack[SearchBatchOptions]) -> list[RegexHit]:
        """The leftmost matches of a regular expression that do not overlap, on each strand apart."""
        return self._mapped.locate_regex(encode_text(expression), options, RegexHit)

    def repeats(self, min_length: int, **options: Unpack[RepeatOptions]) -> list[Repeat]:
        """The cover of all windows of `min_length` letters that occur twice, as spans, in order."""
        return self._mapped.repeats(min_length, _with_watcher(options), Repeat)

    def repeats_each(self, min_length: int, receive: Callable[[Rows], object],
                     **options: Unpack[RepeatOptions]) -> None:
        """Streams those to `receive(rows)`, with the fields of Repeat, until that returns False."""
        self._mapped.repeats_each(min_length, lambda rows: _goes_on(receive(np.frombuffer(rows, REPEAT))),
                                  _with_watcher(options))

    def mems(self, query: Letters, **options: Unpack[MemOptions]) -> list[Mem]:
        """Every maximal exact match between `query` and a document, in the order of the fields."""
        return self._mapped.mems(encode_letters(query, self._alphabet), _with_watcher(options), Mem)

    def mems_batch(self, queries: Patterns, **options: Unpack[MemOptions]) -> Batch:
        """Rows with the fields of Mem."""
        return to_batch(self._mapped.mems_batch(self._batch(queries), _with_watcher(options)), MEM)

    def mems_each(self, queries: Patterns, receive: HitCallback, **options: Unpack[MemOptions]) -> None:
        """Streams the rows of mems_batch() to `receive(query, rows)`, until that returns False."""
        self._mapped.mems_each(self._batch(queries), _receiver(receive, MEM), _with_watcher(options))

    def has_break(self, pattern: Letters) -> bool:
        """Whether this is DNA and the pattern holds a letter other than ACGTU, so it has no exact hit."""
        return self._mapped.has_break(encode_letters(pattern, self._alphabet))

    def read_patterns(self, file: AnyPath, *, hex: bool = False, keep_empty: bool = False,
                      **options: Unpack[InputOptions]) -> list[tuple[str, bytes]]:
        """The names and letters of the patterns in a file, read as `idxquery -f` reads it.

        A record with no letters is an error, unless `keep_empty`.
        """
        given = dict(options, hex=hex, keep_empty=keep_empty)
        return _core.read_patterns(encode_path(file), self._alphabet, given, warn)

    def extract(self, document: Document, start: int = 0, end: int | None = None,
                **options: Unpack[Limits]) -> bytes:
        """The letters [start, end) of a document, as they were read."""
        return self._mapped.extract(self._number(document), start, end, options)

    def extract_tokens(self, document: Document, start: int = 0, end: int | None = None,
                       **options: Unpack[Limits]) -> NDArray[Any]:
        """The same as an array of token ids."""
        if self._alphabet not in TOKEN_TYPES:
            raise UsageError(f"{self.path} holds {self._alphabet}, not tokens: use extract()")
        letters = self.extract(document, start, end, **options)
        return np.frombuffer(letters, TOKEN_TYPES[self._alphabet]).copy()

    def document_name(self, document: int) -> str:
        """Bytes that are not UTF-8 become lone surrogates, as in os.fsdecode()."""
        return self._mapped.document_name(self._number(document))

    def document_length(self, document: Document) -> int:
        return self._mapped.document_length(self._number(document))

    def find_document(self, name: Name) -> int:
        """The one document of that name. Raises DocumentError if it is ambiguous or unknown."""
        return self._mapped.find_document(encode_text(name))

    def find_documents(self, name: Name) -> list[int]:
        """Every document of that name, in order."""
        return list(memoryview(self._mapped.find_documents(encode_text(name))).cast("Q"))

    @property
    def document_count(self) -> int:
        return self._mapped.document_count()

    @property
    def alphabet(self) -> str:
        """One of "dna", "protein", "bytes", "u16" and "u32"."""
        return self._alphabet

    @property
    def path(self) -> Path:
        """The path that was opened, made absolute."""
        return Path(os.fsdecode(self._path))

    @property
    def identity(self) -> int:
        """A hash of the whole content."""
        return self._identity

    def info(self) -> IndexInfo:
        fields = self._mapped.info()
        fields["shards"] = [ShardInfo(Path(os.fsdecode(path)), *rest) for path, *rest in fields["shards"]]
        fields["sections"] = [SectionInfo(*section) for section in fields["sections"]]
        return IndexInfo(**fields)

    def verify(self, *, deep: bool = False, threads: int = 1,
               on_progress: ProgressCallback | None = None) -> None:
        """Reads every byte, and raises FormatError if any has changed. `deep` also checks the structures."""
        self._mapped.verify(dict(deep=deep, threads=threads), watcher(on_progress))

    def _batch(self, patterns: Patterns) -> _core.Patterns:
        return encode_batch(patterns, self._alphabet)

    def _number(self, document: Document) -> int:
        if isinstance(document, (str, bytes)):
            return self.find_document(document)
        number = operator.index(document)
        if not 0 <= number < 2 ** 64:
            raise DocumentError(f"{self.path} has no document {number}")
        return number


def _receiver(receive: HitCallback, row: np.dtype[np.void] = HIT) -> Callable[[int, Any], bool]:
    return lambda pattern, rows: _goes_on(receive(pattern, np.frombuffer(rows, row)))


def _goes_on(wish: object) -> bool:
    return not isinstance(wish, (bool, np.bool_)) or bool(wish)


def _with_watcher(options: MemOptions | RepeatOptions) -> dict[str, object]:
    return {**options, "on_progress": watcher(options.get("on_progress"))}


def with_globs(options: GrepOptions) -> dict[str, object]:
    """The options, with their globs as a list of bytes."""
    return {**options, "globs": encode_texts(options.get("globs"))}
