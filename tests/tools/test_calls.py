"""Command lines, right and wrong."""

import re
from pathlib import Path

import pytest

from harness import INDEX, build, build_fasta, error, rows, run, write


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
    ("idxquery list x.idx --timeout 1s", "seconds such as"),
    ("idxquery list x.idx --timeout -1", "seconds such as"),
    ("idxquery list x.idx --timeout nan", "seconds such as"),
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
    assert run("idxquery", "--access", "disk", "--timeout", 60, "count", INDEX, "a").stdout == b"a\t20\n"


@pytest.mark.parametrize("call", [
    "idxbuild", *(f"idxquery {name}" for name in "count locate documents matches extract verify".split())])
def test_an_empty_value_after_the_equals_sign_is_a_wrong_call(call):
    flags = re.findall(r"^  (?:(-\w), |    )(--[a-z-]+)", run(*call.split(), "--help").stdout.decode(), re.M)
    assert len(flags) > 5
    for short, long in flags:
        for flag in [long, short, "-q" + short[1:]] if short else [long]:
            assert long in error(*call.split(), f"{flag}=", "a", "b", status=2)


def test_an_empty_output_spares_the_first_input():
    error("idxbuild", "--force", "--output=", write("a.txt", "a"), write("b.txt", "b"), status=2)
    assert Path("a.txt").read_text() == "a"


def test_what_only_looks_like_an_empty_value_is_taken():
    build({"f": "--hex= a="})
    assert rows("count", "a=", "--", "--hex=") == [("a=", 1), ("--hex=", 1)]
    assert rows("count", "-f", write("--file=", "a=\n")) == rows("count", "--file=--file=") == [("a=", 1)]


@pytest.mark.parametrize("command", ["count", "locate", "documents", "matches", "mems"])
def test_a_file_in_place_of_a_pattern_earns_advice_that_works(command):
    build_fasta({"c": "GATTACA" * 4})
    for name in "reads.fa", "reads", "-":
        reads = f">r1\n{'GATTACA' * 3}\n".encode()
        write(name, reads)
        said = run("idxquery", command, INDEX, name, stdin=reads).stderr.decode()
        assert f"'{name}' names" in said and "put -f before it" in said
        done = run("idxquery", command, INDEX, "-f", name, stdin=reads)
        assert b"r1" in done.stdout and not done.stderr


def test_a_word_of_the_text_may_also_be_a_file():
    build({"Makefile": "see the Makefile in ."})
    assert not run("idxquery", "count", INDEX, "Makefile", ".").stderr


@pytest.mark.parametrize("call", [
    "count t --format lines", "locate t --text-field a", "documents t --name-field a", "matches t --skip-bad",
    "count t --encoding latin1", "count -f p.jsonl --number-patterns --name-field text", "extract f --raw"])
def test_no_flag_is_ignored_in_silence(call):
    build({"f": "text"})
    write("p.jsonl", '{"text": "t"}\n')
    command, *arguments = call.split()
    flag = [word for word in arguments if word.startswith("--")][-1]
    assert f"warning: {flag} has no effect" in run("idxquery", command, INDEX, *arguments).stderr.decode()


def test_an_error_is_one_line_whatever_it_quotes():
    assert "two\\nlines" in error("idxquery", "two\nlines", status=2)


def test_help_is_also_a_command():
    assert run("idxquery", "help", "list").stdout == run("idxquery", "list", "--help").stdout


@pytest.mark.parametrize("tool", ["idxbuild", "idxquery"])
def test_version(tool):
    assert re.fullmatch(rf"{tool} \(sparsix\) \d+\.\d+\.\d+\n", run(tool, "--version").stdout.decode())
