"""A memory-mapped exact substring index.

    sparsix.build("genome.fa.gz", "genome.idx")
    sparsix.Index("genome.idx").count("GATTACA")

The module `sparsix.dask`, which is imported separately, builds and searches on a cluster.
"""

from . import _core
from ._build import Builder, BuildOptions, build, build_documents, compact, delete_documents, join
from ._errors import (CancelledError, DocumentError, Error, FormatError, IndexChangedError, InputError,
                      InputWarning, IoError, LimitError, ResourceError, TimeoutError, TooManyHitsError,
                      UsageError)
from ._index import Index
from ._next import NO_LETTER, NextBatch, NextLetter, NextLetters
from ._options import StopToken
from ._reloading import ReloadingIndex
from ._reports import BuildReport, IndexInfo, Progress, SectionInfo, ShardInfo
from ._results import Alignment, Batch, DocumentCount, Hit, Line, Match, MatchBatch, Mem, RegexHit, Repeat

__version__ = _core.version()
kernel_name = _core.kernel_name

__all__ = [
    "Alignment", "Batch", "Builder", "BuildOptions", "BuildReport", "CancelledError", "DocumentCount",
    "DocumentError", "Error", "FormatError", "Hit", "Index", "IndexChangedError", "IndexInfo", "InputError",
    "InputWarning", "IoError", "LimitError", "Line", "Match", "MatchBatch", "Mem", "NextBatch", "NextLetter",
    "NextLetters", "NO_LETTER", "Progress", "RegexHit", "ReloadingIndex", "Repeat", "ResourceError",
    "SectionInfo", "ShardInfo", "StopToken", "TimeoutError", "TooManyHitsError", "UsageError", "build",
    "build_documents", "compact", "delete_documents", "join", "kernel_name",
]

# Tracebacks and pickles then name `sparsix.Index`, which stays put when private modules move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
