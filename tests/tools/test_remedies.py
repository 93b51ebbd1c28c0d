"""The remedies that messages name for bad input and for limits, followed to the right index or answer."""

import gzip
import resource
from pathlib import Path

import pytest

import samples
from advice import (alphabet, count, documents, flags_from, hits, make, names, quietly, warning_of,
                    warnings_of)
from harness import INDEX, build, build_fasta, error, query, random_dna, rows, run, write

TEXT = "un café, s'il vous plaît\n"


def refusal(*arguments, **options):
    return error("idxbuild", "-o", INDEX, *arguments, **options)


def said_by(subcommand, *arguments, status=0):
    return run("idxquery", subcommand, INDEX, *arguments, status=status).stderr.decode()


# A file, the flags that it is first read with, whether that fails, the advice that replaces them, and the
# texts that it gives. If the advice is a pair, the message names a flag and leaves its value to the user.
@pytest.mark.parametrize("name, content, flags, fails, advice, expected", [
    ("a.txt", TEXT.encode("cp1252"), [], False, "--encoding", [TEXT]),
    ("a", TEXT.encode("utf-16-le"), [], False, "--encoding", [TEXT]),
    ("a.txt", TEXT.encode("cp1252"), ["--encoding", "SHIFT_JIS"], True, ("--encoding", "cp1252"), [TEXT]),
    ("a.jsonl", '{"text":"café"}\n'.encode("cp1252"), [], False, "--encoding", ["café"]),
    ("a.jsonl", '{"text":"表"}\n'.encode("shift_jis"), [], True, ("--encoding", "SHIFT_JIS"), ["表"]),
    ("a.jsonl", '{"text":"表示"}\n'.encode("shift_jis"), [], True, ("--encoding", "SHIFT_JIS"), ["表示"]),
    ("a.jsonl", '{\n"text": "x"\n}\n', [], True, "--format json", ["x"]),
    ("a.jsonl", '{"body":"x"}\n', [], True, ("--text-field", "body"), ["x"]),
    ("a.fa", "just words\n", [], True, ("--format", "text"), ["just words\n"]),
    ("a.fa", "@r\nACGT\n+\nIIII\n", [], True, "--format fastq", ["ACGT"]),
    ("a.csv", "id,body\n1,x\n", ["--text-field", "text"], True, ("--text-field", "body"), ["x"]),
], ids=lambda value: value if isinstance(value, str) and value.startswith("--") else "")
def test_a_flag_that_reads_the_file(name, content, flags, fails, advice, expected):
    message = (refusal if fails else warning_of)(*flags, write(name, content))
    if isinstance(advice, tuple):
        assert advice[0] in message
    else:
        advice = flags_from(message, advice)
    assert list(quietly(*advice, name).values()) == expected


@pytest.mark.parametrize("name, content, flags", [
    ("a.gz", gzip.compress(b"text") + b"and more", []), ("a.gz", b"\x1f\x8b\x08\0" + b"\xff" * 20, []),
    ("a.txt", b"caf\xe9 ", ["--encoding", "SHIFT_JIS"])], ids=["followed", "no archive", "misencoded"])
def test_raw_takes_what_cannot_be_decoded(name, content, flags):
    message = refusal(*flags, write(name, content))
    assert warnings_of(*flags_from(message, "--format raw"), name) == [] and query("extract", name) == content


def test_a_bad_record_or_file_is_left_out():
    message = refusal(write("a.jsonl", '{"text":"x"}\n{"body":"y"}\n'))
    warnings_of(*flags_from(message, "--skip-bad"), "a.jsonl")
    assert documents() == {"a.jsonl:1": "x"}
    make({"d/a.fa": ">a\nACGT\n", "d/b [1].fa": ">b\nAC\1GT\n"})
    assert quietly(*flags_from(refusal("d"), "--exclude"), "d") == {"a": "ACGT"}


def test_quotes_mend_a_row():
    for row, advice, mended, text in [("a, b", "quote a cell", '"a, b"', "a, b"),
                                      ('"a "b""', "doubled", '"a ""b"""', 'a "b"')]:
        assert advice in refusal("--text-field", "text", write("t.csv", f"id,text\n0,z\n1,{row}\n"))
        assert quietly("--text-field", "text", write("t.csv", f"id,text\n1,{mended}\n")) == {"t.csv:2": text}


def test_members_are_left_out():
    deep = b"core"
    for _ in range(4):
        deep = samples.zipped({"in.zip": deep})
    assert "--exclude" in refusal("--unpack", write("a.tar", samples.tar({"a": b"x", "in.zip": deep})))
    assert quietly("--unpack", "--exclude", "in.zip", "a.tar") == {"a.tar/a": "x"}
    write("d/a.tar", samples.tar({".gitignore": b"*.o", "a.o": b"x"}))
    assert "--exclude leaves members out" in warnings_of("--unpack", "--gitignore", "d")[0]
    assert quietly("--unpack", "--exclude", "*.o", "d") == {"d/a.tar/.gitignore": "*.o"}


def test_files_that_git_ignores_are_read_without_the_flag():
    make({"d/.gitignore": "/*", "d/a": "x"})
    assert "read without --gitignore" in warning_of("--gitignore", "d", write("b", "y"))
    assert quietly("d") == {"d/.gitignore": "/*", "d/a": "x"}


def test_a_text_in_doubt_is_converted_first():
    write("short", "é")
    assert "convert it with iconv" in warnings_of("--encoding", "GBK", "short")[0]
    converted = samples.made_by("iconv", "-f", "GBK", "-t", "UTF-8", "short")
    assert quietly("-", stdin=converted) == {"-": "é".encode().decode("gbk")}


def test_the_alphabet_is_chosen():
    make({"a.fa": f">a\n{random_dna(300)}\n", "b.fa": ">b\n" + "MKVLLAEEF" * 400 + "\n"})
    warning, failure = warnings_of("--shard-size", 1, "a.fa", write("e.fa", ">e\nAC\n"), "b.fa", status=1)
    assert "name only the files of DNA" in warning and "choose with --alphabet" in failure
    assert list(quietly("--shard-size", 1, "a.fa", "e.fa")) == ["a", "e"] and alphabet() == "dna"
    warnings_of("--shard-size", 1, "--alphabet", "protein", "a.fa", "e.fa", "b.fa")
    assert alphabet() == "protein" and count("MKV") == 400
    quietly("a.fa")
    warnings_of("--append", *flags_from(refusal("--append", "b.fa"), "--alphabet"), "b.fa")
    assert alphabet() == "dna" and names() == ["a", "b"]


def test_tokens_are_told_what_they_need():
    make({"d/t": b"\1\1\2\2", "d/README": "Ids.\n", "ids": "1 2\n", "t.jsonl": '{"ids":[1,2]}'})
    message = refusal("--alphabet", "u16", "--format", "text", "d", status=2)
    assert "--include" in message and "--text-field" in message
    assert quietly(*flags_from(message, "--format u16"), "--include", "t", "d") == {"d/t": [0x101, 0x202]}
    assert quietly("--alphabet", "u16", *flags_from(message, "--format lines"), "ids") == {"ids:1": [1, 2]}
    assert quietly("--alphabet", "u16", "--text-field", "ids", "t.jsonl") == {"t.jsonl:1": [1, 2]}


def test_parts_are_built_alike_and_with_qualified_names():
    def join(*flags):
        for part in "a", "b":
            run("idxbuild", "-o", f"{part}.idx", write(f"{part}.fa", ">x\nACGT\n"), *flags)
        return warnings_of("--join", "a.idx", "b.idx")

    [warning] = join()
    assert join(*flags_from(warning, "--qualify-names")) == [] and names() == ["a.fa:x", "b.fa:x"]
    run("idxbuild", "-o", "b.idx", "-r", 3, "b.fa")
    assert "build them all alike" in refusal("--join", "a.idx", "b.idx", status=2)
    assert join("-r", 3, "--qualify-names") == [] and count("ACGT") == 2


def test_an_append_leaves_out_what_differs():
    quietly(write("a", "one"))
    assert "leave out the options that differ" in refusal("--append", "-r", 3, write("b", "two"), status=2)
    assert quietly("--append", "b") == {"a": "one", "b": "two"}


def test_force_replaces_an_input_or_fills_a_directory():
    Path("d").mkdir()
    for output, source in ("d", write("a", "one")), ("a", "a"):
        run("idxbuild", "-o", output, source, *flags_from(error("idxbuild", "-o", output, source), "--force"))
        assert run("idxquery", "extract", output, "a").stdout == b"one"


def test_the_memory_that_a_document_needs():
    write("g.fa", f">g\n{random_dna(1000) * 3000}\n")
    message = refusal("--memory", "40M", "-r", 2, "g.fa")
    more_memory, longer_blocks = flags_from(message, "--memory"), message.split(", or ")[1].split()
    for flags in ["-r", 2, *more_memory], ["--memory", "40M", *longer_blocks]:
        assert warnings_of(*flags, "g.fa") == [] and rows("list") == [("g", 3_000_000)]


def test_shards_keep_within_a_file_size_limit():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    make({f"d/{number}": random_dna(10_000, number) for number in range(12)})
    assert "--shard-size" in refusal("d", preexec_fn=limit)
    assert warnings_of("--shard-size", 10_000, "d", preexec_fn=limit) == [] and len(names()) == 12


def test_patterns_that_cannot_be_read():
    build({"f": "a b"})
    message = said_by("count", "-f", write("p.jsonl", '{"text":""}\n{"text":"b"}\n'), status=1)
    assert rows("count", "-f", "p.jsonl", *flags_from(message, "--skip-bad")) == [("p.jsonl:2", 1)]
    assert "--hex can search for white space" in said_by("count", "-f", write("p", " \nb\n"))
    assert rows("count", "--hex", "20") == [(20, 1)]
    build_fasta({"c": "TTACGTTGCAGG"})
    message = said_by("count", "--format", "lines", "-f", write("p", "sgRNA\nACGTTGCA\n"))
    assert hits("-f", "p", *flags_from(message, "--format csv")) == [(2, "ACGTTGCA")]
    message = said_by("count", "-f", write("p.csv", "name,oligo\nF1,ACG?\n"), status=1)
    assert "--text-field chooses" in message
    assert rows("count", "-f", "p.csv", "--text-field", 2) == [("F1", 0)]


def test_expressions_that_cannot_be_matched():
    build({"f": b"one\ntwo \xff a(b\n"}, "--format", "raw")
    assert "--multiline" in said_by("grep", r"e\nt", status=2)
    assert query("grep", "--multiline", "-o", r"e\nt") == b"f:1:e\nf:2:t\n"
    assert "locate with --hex" in said_by("grep", b"\xff", status=2) and hits("--hex", "ff") == [(8, "ff")]
    assert "put a backslash" in said_by("grep", "a(b", status=2)
    assert query("grep", "-o", r"a\(b") == b"f:2:a(b\n"


def test_an_answer_with_too_many_rows():
    build({"f": "abcd ab ab"})
    assert "raise it, or give a --limit" in said_by("locate", "--max-hits", 2, "ab", status=1)
    assert len(hits("--max-hits", 3, "ab")) == 3 and len(hits("--max-hits", 2, "--limit", 2, "ab")) == 2
    assert "or --min-length" in said_by("mems", "--max-hits", 1, "--min-length", 2, "abcd", status=1)
    assert rows("mems", "--max-hits", 1, "--min-length", 3, "abcd") == [("abcd", 0, 4, "f", 0, ".")]


def test_a_bed_file_in_another_encoding():
    build_fasta({"é": "ACGT"})
    assert "try --encoding" in said_by("extract", "--bed", write("b.bed", b"\xe9\t1\t3\n"), status=1)
    assert query("extract", "--bed", "b.bed", "--encoding", "latin1").decode() == ">é:1-3\nCG\n"
