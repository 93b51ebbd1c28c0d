"""What next() and next_batch() return.

Its annotations are not postponed: these classes give `sparsix` as their module, where `Union` is unknown.
"""

from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import NDArray

from ._results import Batch, Rows, to_batch

NO_LETTER = -1

# The layouts of <sparsix/next.hpp>.
NEXT_LETTER = np.dtype([("letter", "i8"), ("count", "i8")])
NEXT_CONTEXT = np.dtype([("length", "i8"), ("total", "i8")])


class NextLetter(NamedTuple):
    """`letter` is one byte, or a token id. At an end or a break it is b"", or for tokens None."""

    letter: Union[bytes, int, None]
    count: int  # type: ignore[assignment]


class NextLetters(NamedTuple):
    """The last `length` letters of the context occur `total` times, and `letters` follow them."""

    length: int
    total: int
    letters: list[NextLetter]


class NextBatch(Batch):
    """The letters after many contexts. A `letter` is a byte's value, a token id, or NO_LETTER.

    `contexts[i]` has the `length` and the `total` of context i, as NextLetters does.
    """

    def __init__(self, offsets: NDArray[np.int64], rows: Rows, contexts: Rows) -> None:
        super().__init__(offsets, rows)
        self.contexts = contexts

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, NextBatch) and super().__eq__(other)
                and np.array_equal(self.contexts, other.contexts))


def to_next_batch(arrays: tuple[tuple[Any, Any], Any]) -> NextBatch:
    letters = to_batch(arrays[0], NEXT_LETTER)
    return NextBatch(letters.offsets, letters.rows, np.frombuffer(arrays[1], NEXT_CONTEXT))
