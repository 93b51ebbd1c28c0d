"""idxquery next. The library's tests compare its answers with a scan."""

import os
import pty
import select
import struct
import subprocess

from harness import INDEX, build, build_fasta, error, objects, query, rows, run, start, wait_until, write


def test_rows_come_by_falling_count_with_the_end_first_among_equals():
    build({"a": "abracadabra", "b": "ca\tcar"})
    assert rows("next", "a", "zz", "ca") == [
        ("a", "b", 2), ("a", "", 1), ("a", "\\t", 1), ("a", "c", 1), ("a", "d", 1), ("a", "r", 1),
        ("ca", "\\t", 1), ("ca", "d", 1), ("ca", "r", 1)]
    assert rows("next", "--limit", 2, "a", "") == [("a", "b", 2), ("a", "", 1), ("", "a", 7), ("", "c", 3)]
    assert "more rows than --max-hits" in error("idxquery", "next", INDEX, "a", "--max-hits", 5)
    assert "--both-strands" in error("idxquery", "next", INDEX, "a", "--both-strands", status=2)


def test_backing_off_adds_the_length():
    build({"a": "abracadabra"})
    assert rows("next", "--backoff", "--limit", 1, "cad", "cobra", "xyz") == [
        ("cad", "a", 1, 3), ("cobra", "", 1, 3), ("xyz", "a", 5, 0)]


def test_a_letter_that_is_part_of_a_character_stays_exact():
    build({"a": "café Cafe"}, "--ignore-case")
    assert query("next", "caf") == b"caf\tE\t1\ncaf\t\\xc3\t1\n"
    assert objects("next", "caf", "fe") == [
        {"context": "caf", "letter": "E", "count": 1, "total": 2},
        {"context": "caf", "letter": "\ufffd", "letter_hex": "c3", "count": 1, "total": 2},
        {"context": "fe", "letter": "", "count": 1, "total": 1}]
    assert rows("next", "--hex", "66 c3") == [("66 c3", "\\xa9", 1)]


def test_a_break_is_an_end_and_a_context_with_one_earns_a_warning():
    build_fasta({"x": "GATnnGAuC"}, "--alphabet", "dna")
    assert rows("next", "gat") == [("gat", "", 1), ("gat", "C", 1)]
    done = run("idxquery", "next", INDEX, "NGA")
    assert done.stdout == b"" and b"ACGTU" in done.stderr and b"--iupac" not in done.stderr
    done = run("idxquery", "next", INDEX, "NGA", "--backoff")
    assert (done.stdout, done.stderr) == (b"NGA\tT\t2\t2\n", b"")


def test_tokens_from_files_on_any_threads():
    build({"t": struct.pack("<9H", 7, 256, 7, 1, 7, 99, 1, 7, 0)}, "--format", "u16", "--separator", 99)
    assert rows("next", "7") == [(7, "", 1), (7, 0, 1), (7, 1, 1), (7, 256, 1)]
    assert objects("next", "--backoff", "5 1 7") == [
        {"context": "5 1 7", "letter": letter, "count": 1, "length": 2, "total": 2} for letter in (None, 0)]
    write("q.jsonl", '{"text": [256]}\n{"text": []}\n' * 100)
    expected = [(n, 7, 1 if n % 2 else 4) for n in range(1, 201)]
    for threads in 1, 3:
        assert rows("next", "-f", "q.jsonl", "--number-patterns", "--limit", 1, "-t", threads) == expected


def test_a_long_run_shows_progress_on_a_terminal():
    build({"a": "abracadabra"})
    screen, terminal = pty.openpty()
    with start("idxquery", "next", INDEX, "-f", "-", stdout=subprocess.DEVNULL, stderr=terminal) as process:
        def shows_progress():
            process.stdin.write(b"a\n" * 100)
            return select.select([screen], [], [], 0)[0]

        wait_until(shows_progress)
        assert b"searching" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert process.returncode == 0
