"""Index.repeats() and Index.mems(), and the recipe that rests on the first."""

import collections
import inspect
import json
import re
from pathlib import Path

import pytest

import sparsix
from sparsix import Mem, Repeat


@pytest.mark.parametrize("keep_first", [False, True])
def test_repeats_equal_the_definition(dna, records, keep_first):
    places = collections.defaultdict(list)
    for document, (_, text) in enumerate(records):
        for start in range(len(text) - 11):
            places[text[start:start + 12]].append((document, start))
    repeated = [found[keep_first:] for window, found in places.items() if found[1:] and "N" not in window]
    covered = {(document, start + i) for found in repeated for document, start in found for i in range(12)}
    spans = dna.repeats(12, keep_first=keep_first, threads=2)
    assert {(span.document, at) for span in spans for at in range(span.start, span.end)} == covered
    streamed = []
    dna.repeats_each(12, lambda rows: streamed.extend(rows.tolist()), keep_first=keep_first)
    assert streamed == spans and isinstance(spans[0], Repeat)


def test_mems_come_as_a_list_a_batch_or_a_stream(dna, patterns):
    options = {"min_length": 8, "both_strands": True}
    lists = [dna.mems(query, **options) for query in patterns]
    batch = dna.mems_batch(patterns, threads=2, **options)
    assert [rows.tolist() for rows in batch] == lists and batch.rows.dtype.names == Mem._fields
    streamed = [[] for _ in patterns]
    dna.mems_each(patterns, lambda query, rows: streamed[query].extend(rows.tolist()), **options)
    assert streamed == lists and len(batch.rows) > 100
    for start, end, document, position, strand in lists[0]:
        hits = dna.locate(patterns[0][start:end], both_strands=True)
        assert sparsix.Hit(document, position, 0, strand) in hits


def test_progress_limits_and_wrong_calls(make):
    index = make({"a": [1, 2, 3, 1, 2, 9]}, alphabet="u32")
    reports = []
    assert index.repeats(min_length=2, on_progress=reports.append) == [Repeat(0, 0, 2), Repeat(0, 3, 5)]
    assert index.mems([1, 2, 9], min_length=3, on_progress=reports.append) == [Mem(0, 3, 0, 3, ".")]
    assert list(dict.fromkeys(report.phase for report in reports)) == ["sampling", "comparing", "matching"]
    assert inspect.signature(index.mems).parameters["min_length"].default == 20
    for error, call in [(sparsix.TimeoutError, lambda: index.repeats(2, timeout=0)),
                        (sparsix.TimeoutError, lambda: index.mems_batch([[1]], timeout=0)),
                        (sparsix.TooManyHitsError, lambda: index.repeats(2, max_hits=1)),
                        (sparsix.TooManyHitsError, lambda: index.mems([1], min_length=1, max_hits=1)),
                        (sparsix.UsageError, lambda: index.repeats(-1)),
                        (TypeError, lambda: index.mems([1], limit=1))]:
        with pytest.raises(error):
            call()


def test_the_recipe_writes_the_corpus_with_one_copy_of_each_passage(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text()
    script = re.search(r"## Removing duplicates.*?```python\n(.*?)```", page, re.DOTALL)[1]
    passage = " ".join(map(str, range(60)))
    # The two accents differ only in their second byte, so a span ends inside one.
    texts = {"a": f"<{passage}é", "b": f"[{passage}è] and ({passage})", "c": passage, "d": "unlike"}
    monkeypatch.chdir(tmp_path)
    sparsix.build_documents(texts, "train.idx")
    exec(script, {})
    assert [json.loads(line) for line in Path("unique.jsonl").read_text().splitlines()] == [
        {"id": "a", "text": texts["a"]}, {"id": "b", "text": "[] and ()"}, {"id": "d", "text": "unlike"}]
