"""The keyword arguments of queries and readers. They reach the native module as they are, in a dict."""

from __future__ import annotations

import inspect
import sys
from typing import (TYPE_CHECKING, Any, Callable, Literal, Optional, Sequence, TypedDict, TypeVar, Union,
                    get_args, get_type_hints)

from . import _core
from ._reports import ProgressCallback

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
elif sys.version_info >= (3, 11):
    from typing import Unpack
else:
    Unpack = list  # Anything that can be subscripted, and shows its argument.

Route = Literal["auto", "links"]
Texts = Union[str, Sequence[str]]
Class = TypeVar("Class", bound=type)


class StopToken(_core.StopSource):
    """Lets any thread end the queries that were given it as `stop=`.

    After stop() they raise CancelledError, and so do all later ones. `stopped` tells whether it was called.
    """


class Limits(TypedDict, total=False):
    """A query that meets one of these raises a LimitError within 50 ms, and the index stays usable."""

    timeout: Optional[float]  # Seconds from the start of the call.
    max_hits: Optional[int]  # The most rows that the call may hold. It never shortens an answer.
    stop: Optional[StopToken]


class _QueryOptions(Limits, total=False):
    both_strands: bool
    route: Route


class CountOptions(_QueryOptions, total=False):
    mismatches: int
    iupac: bool  # Each IUPAC code in a DNA pattern matches any of its bases.
    ignore_case: bool  # Letters match in any case, in UTF-8 too.
    hex: bool  # A pattern is hexadecimal digits, and "?" is any half byte.
    equate: Optional[Texts]  # Protein: letters that match one another, such as "IL", or several such groups.
    edits: int  # Substituted, missing or extra letters. align() lists the hits, and locate() refuses.
    pam: Optional[str]  # DNA: IUPAC codes that must follow the pattern exactly. The hit covers them too.
    pam5: Optional[str]  # The same before it.
    best: bool  # Keeps only a pattern's hits of the least distance.


class SearchOptions(CountOptions, total=False):
    limit: Optional[int]  # Keeps the first rows of each pattern.


class MatchOptions(_QueryOptions, total=False):
    min_length: int
    limit: Optional[int]  # Keeps the first places of each match.


class _BatchOptions(TypedDict, total=False):
    threads: int  # 0 uses every available CPU.


class CountBatchOptions(CountOptions, _BatchOptions, total=False):
    pass


class SearchBatchOptions(SearchOptions, _BatchOptions, total=False):
    pass


class MatchBatchOptions(MatchOptions, _BatchOptions, total=False):
    pass


class NextOptions(Limits, total=False):
    backoff: bool  # Use the longest suffix of the context that occurs.
    limit: Optional[int]  # Keeps the first letters of each context.
    route: Route


class NextBatchOptions(NextOptions, _BatchOptions, total=False):
    pass


class InputOptions(TypedDict, total=False):
    """How files of documents or patterns are read. They mean what the flags of idxbuild do."""

    format: str
    text_field: Optional[Texts]
    name_field: Optional[str]
    separator: Optional[int]
    encoding: Optional[str]
    skip_bad: bool
    include: Optional[Texts]
    exclude: Optional[Texts]
    gitignore: bool
    unpack: bool
    qualify_names: bool
    drop_gaps: bool


class GrepOptions(Limits, _BatchOptions, total=False):
    fixed_strings: bool  # The expressions are literal text.
    ignore_case: bool
    smart_case: bool  # Ignore case unless an expression spells a capital.
    whole_words: bool
    whole_lines: bool
    invert: bool  # Select the lines that do not match.
    multiline: bool  # A match may cross lines, and its row then holds them all.
    before: int  # Lines of context.
    after: int
    max_count: Optional[int]  # Selects the first rows of each document.
    limit: Optional[int]  # Keeps the first rows of the answer.
    globs: Union[str, bytes, Sequence[Union[str, bytes]], None]  # Of names. "!GLOB" leaves documents out.
    on_explain: Optional[Callable[[str], object]]  # Told the seeds and their counts, or why it scans.


class _LongOptions(_BatchOptions, total=False):
    on_progress: Optional[ProgressCallback]


class RepeatOptions(Limits, _LongOptions, total=False):
    keep_first: bool  # Only a window that also occurs earlier counts.


class MemOptions(_QueryOptions, _LongOptions, total=False):
    min_length: int


def _shown_default(name: str, options: dict[str, Any]) -> object:
    """What the library does without the option, where None would not say so."""
    if name == "limit" and "min_length" in options:
        return 20
    if name == "min_length":
        return 19 if "limit" in options else 20
    if options[name] is bool:
        return False
    return {"format": "auto", "route": "auto", "mismatches": 0, "edits": 0, "threads": 1,
            "before": 0, "after": 0}.get(name)


def spell_out_options(cls: Class) -> Class:
    """Makes help() and inspect.signature() show each `**options` of the methods as the keywords it takes."""
    for method in filter(inspect.isfunction, vars(cls).values()):
        if not method.__annotations__.get("options", "").startswith("Unpack["):
            continue
        signature = inspect.signature(method)
        options = get_type_hints(get_args(get_type_hints(method)["options"])[0])
        keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=hint,
                                      default=_shown_default(name, options))
                    for name, hint in reversed(options.items())]
        *named, _ = signature.parameters.values()
        setattr(method, "__signature__", signature.replace(parameters=named + keywords))
    return cls
