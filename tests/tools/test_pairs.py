"""idxquery repeats and idxquery mems."""

import os
import pty
import re
import threading
import time

from brute_force import reverse_complement
from harness import (INDEX, build, build_fasta, error, fasta, objects, on_terminal, query, random_dna, rows,
                     run, shown_on, start, write)


def test_repeats_are_spans_and_a_summary():
    build({"a": "<one two three>", "b": "[two three]", "c": "none"})
    done = run("idxquery", "repeats", INDEX, "--min-length", 5)
    assert done.stdout == b"a\t5\t14\nb\t1\t10\n"
    assert done.stderr == b"idxquery: 18 of 30 letters (60.00%) covered, by 2 spans in 2 of 3 documents\n"
    assert objects("repeats", "--min-length", 5, "--keep-first") == [{"document": "b", "start": 1, "end": 10}]
    quiet = run("idxquery", "repeats", INDEX, "--min-length", 10, "--quiet")
    assert quiet.stdout + quiet.stderr == b""
    assert on_terminal("idxquery", "repeats", INDEX, "--min-length", 9).startswith("a\t5\t14\r\n")


def test_a_deleted_document_neither_shows_nor_makes_a_repeat():
    build({"a": "first text", "b": "first word", "c": "last word"})
    run("idxbuild", "-o", INDEX, "--delete", "a")
    assert rows("repeats", "--min-length", 5) == [("b", 3, 10), ("c", 2, 9)]
    assert rows("mems", "--min-length", 5, "first") == [("first", 0, 5, "b", 0, ".")]


def test_wrong_calls_say_what_to_do():
    build({"a": "text"})
    assert "--min-length 100" in error("idxquery", "repeats", INDEX, status=2)
    assert "--min-length" in error("idxquery", "repeats", INDEX, "--min-length", 0, status=2)
    assert "unexpected" in error("idxquery", "repeats", INDEX, "--min-length", 2, "text", status=2)
    assert "--json" in error("idxquery", "mems", INDEX, "--paf", "--json", "text", status=2)
    assert "dna" in error("idxquery", "mems", INDEX, "--both-strands", "text", status=2)
    said = error("idxquery", "mems", INDEX, "--min-length=1", "--max-hits=1", "e", "tex")
    assert "'tex' has more rows than --max-hits" in said
    assert len(rows("mems", "--min-length=1", "--max-hits=2", "e", "tex")) == 3
    assert len(rows("mems", "--min-length=2", "--max-hits=1", "e", "tex")) == 1


def test_mems_have_forward_coordinates_in_every_format():
    shared = random_dna(30)
    build_fasta({"one": "AA" + shared + "A", "two": "NNN" + reverse_complement(shared[5:]).lower()})
    write("q.fa", fasta({"empty": "", "q": "CCCC" + shared + "N" + shared[:19]}))
    assert rows("mems", "-f", "q.fa") == [("q", 4, 34, "one", 2, "+")]
    assert objects("mems", "--both-strands", "-f", "q.fa")[1:] == [
        {"query": "q", "start": 9, "end": 34, "document": "two", "document_start": 3, "strand": "-"}]
    assert rows("mems", "--both-strands", "--paf", "-f", "q.fa") == [
        ("q", 54, 4, 34, "+", "one", 33, 2, 32, 30, 30, 255, "NM:i:0", "cg:Z:30M"),
        ("q", 54, 9, 34, "-", "two", 28, 3, 28, 25, 25, 255, "NM:i:0", "cg:Z:25M")]


def test_tokens_count_as_letters():
    build({"t.txt": "5 256 1 7 256 1 7\n"}, "--alphabet", "u16", "--format", "lines")
    assert rows("repeats", "--min-length", 3) == [("t.txt:1", 1, 7)]
    assert rows("mems", "--min-length", 3, "--paf", "9 5 256 1") == [
        ("9 5 256 1", 4, 1, 4, "+", "t.txt:1", 7, 0, 3, 3, 3, 255, "NM:i:0", "cg:Z:3M")]


def test_threads_share_a_long_query_and_change_nothing():
    genome = random_dna(100_000)
    build_fasta({"g": genome})
    write("q.fa", fasta({"short": genome[:50], "long": re.sub("(.{999}).", r"\1N", genome) * 11}))
    alone = query("mems", "--threads", 1, "-f", "q.fa")
    assert alone.count(b"\n") == 1 + 1100
    assert query("mems", "--threads", 3, "-f", "q.fa") == alone


def test_queries_that_are_all_too_short_earn_a_warning():
    build({"a": "some text"})
    assert b"--min-length, which is 20" in run("idxquery", "mems", INDEX, "some", "text").stderr
    done = run("idxquery", "mems", INDEX, "--min-length", 4, "so", "text")
    assert (done.stdout, done.stderr) == (b"text\t0\t4\ta\t5\t.\n", b"")
    assert run("idxquery", "mems", INDEX, "-f", "-").stderr == b""


def test_one_long_query_shows_progress_on_a_terminal():
    genome = random_dna(30)
    build_fasta({"g": genome})
    write("q.fa", fasta({"q" * 100: (genome + "N") * 40_000}))
    screen, terminal = pty.openpty()
    with start("idxquery", "mems", INDEX, "-f", "q.fa", stderr=terminal) as process:
        os.close(terminal)
        # The rows overfill the pipe, so on any machine the search outlasts its first, silent half second.
        assert process.stdout.read(1) == b"q"
        time.sleep(0.6)
        reader = threading.Thread(target=process.stdout.readall)
        reader.start()
        shown = shown_on(screen)
        reader.join()
    assert process.returncode == 0 and re.search(r"matching: \d+% of", shown)
