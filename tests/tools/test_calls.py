"""Command lines, right and wrong."""

import re

import pytest

from harness import INDEX, build, error, rows, run


@pytest.mark.parametrize("call, words", [
    ("idxbuild", "-o INDEX"),
    ("idxbuild -o x", "no input"),
    ("idxbuild -o", "-o needs a value"),
    ("idxbuild -o - f", "standard output"),
    ("idxbuild -o x -o y f", "given twice"),
    ("idxbuild -o x f --fromat=fasta", "did you mean --format?"),
    ("idxbuild -o x f --format fasat", "fasta"),
    ("idxbuild -o x f --alphabet rna", "dna"),
    ("idxbuild -o x f -r 33", "--block-length: '33' is not a whole number from 1 to 32"),
    ("idxbuild -o x f --threads -1", "'-1' is not a whole number"),
    ("idxbuild -o x f --memory 4Q", "512M or 4G"),
    ("idxbuild -o x f --memory 0", "512M or 4G"),
    ("idxbuild -o x f --force=no", "takes no value"),
    ("idxbuild -o x f --join -r 4", "--block-length does not go with --join"),
    ("idxquery", "count, locate"),
    ("idxquery lcoate x.idx A", "did you mean locate?"),
    ("idxquery x.idx count A", "start with one of"),
    ("idxquery count", "no index"),
    ("idxquery count x.idx", "no patterns"),
    ("idxquery count x.idx -f one two", "its own -f"),
    ("idxquery count x.idx A --both", "did you mean --both-strands?"),
    ("idxquery count x.idx A --missmatches 1", "did you mean --mismatches?"),
    ("idxquery count x.idx -Wall", "put --"),
    ("idxquery count x.idx A --search fast", "auto or links"),
    ("idxquery locate x.idx A --limit 99999999999999999999", "whole number"),
    ("idxquery matches x.idx A --min-length 0", "from 1"),
    ("idxquery list x.idx more", "unexpected argument 'more'"),
    ("idxquery extract x.idx a --region a", "one of"),
    ("idxquery extract x.idx a --stranded", "only with --bed"),
])
def test_wrong_calls_say_what_is_right(call, words):
    assert words in error(*call.split(), status=2)


def test_a_wrong_pattern_writes_no_rows():
    build({"f": "text"})
    assert run("idxquery", "count", INDEX, "t", "", status=2).stdout == b""
    assert "hexadecimal" in error("idxquery", "count", INDEX, "--hex", "abc", status=2)
    assert "is for dna" in error("idxquery", "count", INDEX, "--both-strands", "-f", "-", status=2)


def test_patterns_are_taken_as_they_are():
    patterns = ["[a,b]", "[]", "++", "list", "->next", "-1", "-", "a=b", " ", "---"]
    flags = ["--json", "-f", "--"]
    build({"f": "|".join(patterns + flags)})
    assert [row[0] for row in rows("count", *patterns, "--", *flags)] == patterns + flags
    assert rows("count", "[a,b]", "->next") == [("[a,b]", 1), ("->next", 1)]


def test_flags_go_anywhere_and_numbers_are_decimal():
    build({"f": "a" * 20})
    done = run("idxquery", "--threads", 2, "-q", "locate", "--limit=010", INDEX, "a", "-t2", "b")
    assert len(done.stdout.splitlines()) == 10


def test_an_error_is_one_line_whatever_it_quotes():
    assert "two\\nlines" in error("idxquery", "two\nlines", status=2)


def test_help_is_also_a_command():
    assert run("idxquery", "help", "list").stdout == run("idxquery", "list", "--help").stdout


@pytest.mark.parametrize("tool", ["idxbuild", "idxquery"])
def test_version(tool):
    assert re.fullmatch(rf"{tool} \(sparsix\) \d+\.\d+\.\d+\n", run(tool, "--version").stdout.decode())
