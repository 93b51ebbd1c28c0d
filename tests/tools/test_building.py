"""idxbuild: its flags, what it says, and inputs that indexers get wrong."""

import gzip
import json
import os
import re
from pathlib import Path

import pytest

from harness import (INDEX, build, build_fasta, error, objects, on_terminal, query, random_dna, rows, run,
                     starts, write)


def test_the_closing_line_is_all_that_a_log_gets():
    said = build({"in.fa.gz": gzip.compress(f">a\n{random_dna(1200)}\n>b\nAC\n".encode())})
    per_letter = os.path.getsize(INDEX) / 1202
    assert re.fullmatch(r"idxbuild: wrote x\.idx \(fasta, gzip, dna\): 2 documents, 1,202 letters, "
                        rf"[\d.]+ KiB, {per_letter:.2f} bytes a letter, [\d.]+ s\n", said)
    assert build({"f": "text"}, "--quiet") == ""


def test_a_terminal_gets_progress_and_then_a_clean_line():
    shown = on_terminal("idxbuild", "-o", INDEX, write("f", "text " * 20_000))
    assert re.fullmatch(r"(\r[^\r]+: [^\r]+)+\r +\ridxbuild: wrote [^\r]+\r\n", shown)
    assert on_terminal("idxbuild", "-o", INDEX, "f", "--quiet") == ""


def test_json_report():
    done = run("idxbuild", "-o", INDEX, "--json", "-r", 3, "-", stdin=gzip.compress(b">a\nACGT\n"))
    report = json.loads(done.stdout)
    assert report.pop("milliseconds") >= 0
    assert report == {
        "path": INDEX, "formats": ["fasta"], "compressions": ["gzip"], "alphabet": "dna", "block_length": 3,
        "documents": 1, "letters": 4, "bytes": os.path.getsize(INDEX), "shards": 1, "reused_shards": 0,
        "files": 1, "skipped_files": 0, "skipped_records": 0}


def test_input_flags():
    build({"f": '{"id": "k", "body": "café"}'.encode("latin-1")}, "--format", "jsonl", "--text-field", "body",
          "--name-field", "id", "--encoding", "latin1")
    assert query("extract", "k").decode() == "café"
    build({"f": "one\ntwo\n"}, "--format", "lines")
    assert rows("list") == [("f:1", 3), ("f:2", 3)]


def test_threads_do_not_change_the_bytes():
    build_fasta({"a": random_dna(50_000)}, "--threads", 1)
    first = Path(INDEX).read_bytes()
    run("idxbuild", "-o", INDEX, "in.fa", "--threads", 3)
    assert Path(INDEX).read_bytes() == first


@pytest.mark.parametrize("name, content, documents", [
    ("in.fa", b">e\n\n\n>a\nACG\n>z\n", [("e", 0), ("a", 3), ("z", 0)]),
    ("in.fa", b">a\r\nAC\r\nGG\r\n", [("a", 4)]),
    ("in.fa", b"\xef\xbb\xbf>a\r\nAC\r\nGG\r\n", [("a", 4)]),
    ("in.fq", b"@r\nACG\n+\n@II", [("r", 3)]),
    ("in.fa.gz", b"".join(map(gzip.compress, [b">a\nAC", b"", b"GG\n"])), [("a", 4)]),
], ids=["empty records", "CRLF", "byte-order mark", "no last newline", "gzip members"])
def test_records_as_they_are_saved(name, content, documents):
    build({name: content})
    assert rows("list") == documents
    assert starts("CG") == [1]


def test_two_records_of_one_name():
    assert "warning" in build({"in.fa": ">x\nAAC\n>x\nACC\n"})
    assert starts("AC") == [1, 0]


def test_two_files_of_one_name():
    run("idxbuild", "-o", INDEX, *(write(f"{top}/src/f", "word")[0] for top in "pq"))
    assert rows("documents", "word") == [("p/src/f", 1, "word"), ("q/src/f", 1, "word")]


def test_a_lone_surrogate_is_replaced():
    build({"in.jsonl": '{"text": "a\\ud800b"}'})
    assert query("extract", "in.jsonl:1").decode() == "a\ufffdb"


@pytest.mark.parametrize("name, content, words", [
    ("in.fq", b"@r\nAC\n+\nII\n@s\n", ["in.fq", "5"]),
    ("in.gz", gzip.compress(b"text")[:-4], ["in.gz", "truncated"]),
    ("in.jsonl", b'{"text": "a"}\n{"body": "b"}\n', ["in.jsonl", "2", "text", "body"]),
], ids=["cut record", "cut archive", "missing field"])
def test_bad_input_leaves_the_old_index(name, content, words):
    build({"old": "old"})
    message = error("idxbuild", "-o", INDEX, write(name, content))
    assert all(word in message for word in words)
    assert rows("list") == [("old", 3)]
    assert sorted(os.listdir()) == [name, "old", INDEX]


def test_skip_bad_counts_even_when_quiet():
    said = build({"in.jsonl": '{}\n{"text":null}\n7\n{"text":"ok"}\n'}, "--skip-bad", "--quiet")
    assert "skipped 3 bad records" in said
    assert rows("list") == [("in.jsonl:4", 2)]


def test_only_force_replaces_what_is_no_index():
    write(INDEX, "precious")
    assert "--force" in error("idxbuild", "-o", INDEX, write("f", "text"))
    assert Path(INDEX).read_text() == "precious"
    build({"f": "text"}, "--force")
    assert rows("list") == [("f", 4)]


def test_append_and_join():
    run("idxbuild", "-o", "part.idx", write("a", "one word"))
    run("idxbuild", "-o", "part.idx", "--append", write("b", "word word"))
    run("idxbuild", "-o", "other.idx", write("c", "a word"))
    said = run("idxbuild", "--join", "-o", INDEX, "other.idx", "part.idx").stderr.decode()
    assert "3 documents" in said and "3 shards" in said
    assert rows("documents", "word") == [("c", 1, "word"), ("a", 1, "word"), ("b", 2, "word")]


def test_sizes_take_units():
    files = {name: "x" * 512 for name in "abcdef"}
    for size, shards in [("1024", 3), ("1k", 3), ("1.5KiB", 2), ("1GB", 1)]:
        build(files, "--shard-size", size, "--memory", "1G")
        assert len(objects("info")[0]["shards"]) == shards
