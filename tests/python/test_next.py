import pickle
import re
from collections import Counter

import numpy as np
import pytest

import sparsix


def scan(records, context):
    """The rows, with b"" for the end of a record or an N."""
    counts = Counter(found[1].strip("N").encode() for _, text in records
                     for found in re.finditer(f"(?={context}(.?))", text) if "N" not in context)
    return sorted(counts.items(), key=lambda row: (-row[1], row[0]))


def test_next_letters_equal_a_scan(dna, records, patterns):
    contexts = patterns + ["", "A", "TG"]
    batch = dna.next_batch(contexts, backoff=True, threads=2)
    for context, rows, about in zip(contexts, batch, batch.contexts, strict=True):
        expected = scan(records, context)
        assert dna.next(context) == (len(context), sum(count for _, count in expected), expected)
        suffix = next(context[start:] for start in range(len(context) + 1) if scan(records, context[start:]))
        expected = scan(records, suffix)
        assert about.tolist() == (len(suffix), sum(count for _, count in expected))
        assert rows.tolist() == [(ord(letter) if letter else sparsix.NO_LETTER, n) for letter, n in expected]
        assert dna.next(context, backoff=True, limit=2) == (*about.tolist(), expected[:2])
    assert pickle.loads(pickle.dumps(batch)) == batch != dna.next_batch(contexts)


def test_tokens_are_ids_and_their_end_is_none(make):
    index = make({"a": [5, 70_000, 5, 0, 5, 0], "b": [9, 5]}, alphabet="u32")
    found = index.next([5])
    assert found == (1, 4, [(0, 2), (None, 1), (70_000, 1)])
    assert (found.total, found.letters[0].letter, found.letters[0].count) == (4, 0, 2)
    assert index.next([]).total == 10
    batch = index.next_batch(np.array([[1, 5], [5, 0]]), backoff=True, limit=1)
    assert batch.rows.tolist() == [(0, 2), (sparsix.NO_LETTER, 1)]
    assert batch.contexts["length"].tolist() == [1, 2]


def test_every_byte_is_a_letter(make):
    assert make({"a": b"x\0x\xffx"}).next("x").letters == [(b"", 1), (b"\0", 1), (b"\xff", 1)]


def test_wrong_options_and_limits(dna):
    with pytest.raises(TypeError, match="both_strands"):
        dna.next("A", both_strands=True)
    with pytest.raises(sparsix.TooManyHitsError):
        dna.next("A", max_hits=2)
    with pytest.raises(sparsix.TimeoutError):
        dna.next_batch(["A"], timeout=0)
