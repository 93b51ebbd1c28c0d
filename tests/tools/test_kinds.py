"""A file is read as its owner means it, or the run says what it is. Each piece of advice is followed."""

import gzip
import struct
from pathlib import Path

import numpy
import pytest

from advice import alphabet, count, documents, flags_from, make, names, quietly, warning_of, warnings_of
from harness import INDEX, error, run, starts, write
from samples import npy

GENOME = ">c\nTTACGTTGCAGG\n"


def refusal(*arguments, **options):
    return error("idxbuild", "-o", INDEX, *arguments, **options)


@pytest.mark.parametrize("sharded", [False, True])
def test_an_index_is_no_input(sharded):
    make({"a.txt": "kept", "b.txt": "too"})
    before = quietly("a.txt", "b.txt", *["--shard-size", 1] * sharded)
    run("idxbuild", "-o", "other.idx", write("c.txt", "more"))
    for call in [INDEX], ["--force", INDEX], ["--append",
                                              "other.idx"], ["--skip-bad", "--format", "text", INDEX]:
        message = refusal(*call)
        assert "is a sparsix index" in message and documents() == before
    assert "is a sparsix index" in refusal("-", stdin=gzip.compress(Path("other.idx").read_bytes()))
    assert quietly(*flags_from(message, "--join"), INDEX, "other.idx") == {**before, "c.txt": "more"}
    warnings_of(*flags_from(message, "--format"), "other.idx")
    assert names() == ["other.idx"]


def test_an_index_in_a_directory_is_passed_over():
    run("idxbuild", "-o", "d/old.idx", write("d/a.txt", "kept"))
    assert "d/old.idx: is a sparsix index, and is passed over" in warning_of("d")
    assert names() == ["d/a.txt"]


@pytest.mark.parametrize("name, letters, expected", [
    ("x.fna", "ACGTTGCAAGxxGCTT", "dna"), ("x.fa", "ACGTTGCAAGxxGCTT", "dna"),
    ("x.fa", "ACRYGTSWKMACGTBDHV", "dna"), ("x.ffn", "RYSWKMAC", "dna"),
    ("x.fa", "AC" + "-" * 90 + "GT...", "dna"), ("x.faa", "GAGAGAGSGAGAGTGAGAGA", "protein"),
    ("x.fa", "MKV" + "-" * 90 + "LLA", "protein"), ("x.fna", "MKVLLAEEFFIQ", "protein"),
    ("x.fa", "MKTAY", "protein"), ("x.faa", "ACGT" * 30, "dna")])
def test_the_alphabet_goes_by_the_letters_and_the_name(name, letters, expected):
    warnings_of(write(name, f">s\n{letters}\n"))
    assert alphabet() == expected


def test_reads_rich_in_codes_are_dna():
    quietly("-", stdin=b"@r\nARYSWKMC\n+\nIIIIIIII\n")
    assert alphabet() == "dna"


@pytest.mark.parametrize("gapped", [">a\nACGTTG-CAAGGCTT\n", ">a\nACGTTG..\n.CAAGGCTT\n",
                                    "@a\nACGTTG-CAAGGCTT\n+\nIIIIIIIIIIIIIII\n"])
def test_gaps(gapped):
    quietly(*flags_from(warning_of(write("in", gapped)), "--drop-gaps"), "in")
    assert starts("TTGCAAGG") == [3]


@pytest.mark.parametrize("comments", ["# note\n", "#a\r\n\r\n; b\r\n", "\n## x y\n"])
def test_fasta_may_start_with_comments(comments):
    assert quietly("-", stdin=f"{comments}>s\nACGTTG\nCAAGGC\n".encode()) == {"s": "ACGTTGCAAGGC"}
    assert list(quietly("-", stdin=f"{comments}> quoted\nword\n".encode())) == ["-"]


def test_side_files_are_passed_over():
    make({
        "d/g.fa": GENOME,
        "d/g.fa.fai": "c\t12\t3\t12\t13\n",
        "d/._g.fa": b"\0\5\x16\7\0\2",
        "d/g.fa.bwt": b"\0",
        "d/g.dict": "@HD\tVN:1.0\n@SQ\tSN:c\tLN:12\n",
        "d/.DS_Store": b"\0\0\0\1Bud1",
        "d/g.1.bt2": b"\1\0"
    })
    assert "6 side files passed over" in run("idxbuild", "-o", INDEX, "d").stderr.decode()
    assert (alphabet(), names()) == ("dna", ["c"])
    assert "g.fa.fai: passed over" in warning_of("d/g.fa", "d/g.fa.fai", "d/g.fa.bwt")
    assert (alphabet(), names()) == ("dna", ["c"])
    assert warnings_of("--format", "raw", "d") == [] and len(names()) == 7


DOWNLOAD = {"d/README.md": "NCBI Datasets\n", "d/data/assembly_data_report.jsonl": '{"accession":"GCF_1"}\n',
            "d/data/GCF_1/genomic.fna": GENOME, "d/data/GCF_1/genomic.gff": "##gff-version 3\n",
            "d/data/GCF_1/protein.faa": ">p\nMKVLLAEEF\n", "d/data/dataset_catalog.json": '{\n"a": 1\n}\n'}


@pytest.mark.parametrize("files, flags", [
    (DOWNLOAD, []), (DOWNLOAD, ["--alphabet", "dna"]), (DOWNLOAD, ["--include", "*.f?a"]),
    ({"d/g.fa.gz": gzip.compress(GENOME.encode()), "d/p.faa": ">p\nMKVLLAEEF\n"}, []),
    ({"d/x [1].dna.fa": GENOME, "d/x.pep.fa": ">p\nMKVLLAEEF\n", "d/CHECKSUMS": "1"}, [])])
def test_a_download_folder_is_told_what_to_include(files, flags):
    make(files)
    assert quietly(*flags_from(warning_of(*flags, "d"), "--include"), "d") == {"c": "TTACGTTGCAGG"}
    assert alphabet() == "dna"


def test_a_failing_download_folder_is_told_what_to_include():
    make({**DOWNLOAD, "d/data/GCF_1/protein.faa": ""})
    for flags in ["--format", "fasta"], ["--include", "*.{fna,gff}", "--shard-size", 1]:
        write("d/data/GCF_1/a.fna", ">b\nACGT\n")
        assert list(quietly(*flags_from(refusal(*flags, "d"), "--include '.?.fna"), "d")) == ["b", "c"]


def test_equal_names_in_two_files():
    make({"a.fa": ">contig_1\nACGT\n", "b.fa": ">contig_1\nGGCC\n"})
    advice = flags_from(warning_of("a.fa", "b.fa"), "--qualify-names")
    assert quietly(*advice, "a.fa", "b.fa") == {"a.fa:contig_1": "ACGT", "b.fa:contig_1": "GGCC"}
    assert "--qualify-names" not in warning_of(write("a.fa", ">x\nA\n>x\nC\n"))


@pytest.mark.parametrize("quality, named", [("II\tI\n", "a tab"), ("II I\n@s\nA\n+\nI\n", "a space"),
                                            ("III\t\n", "a tab"), ("I\x01II", "'\\x01'")])
def test_a_stray_byte_in_a_quality_is_named(quality, named):
    assert f"line 4: the quality of record 'r' holds {named}" in refusal(
        write("r.fq", f"@r\nACGT\n+\n{quality}"))


@pytest.mark.parametrize("fixture", ['{"text":"hi","label":"needle"}\n', '{"label":"needle"}\n',
                                     '{"text":"hi"}\n{"label":"needle"}\n', "needle\n"])
def test_a_fixture_in_a_source_tree(fixture):
    make({"src/main.c": "int x;\n", "src/d.jsonl": fixture})
    quietly(*flags_from(warning_of("src"), "--format text"), "src")
    assert count("needle") == 1


def test_sequences_in_a_source_tree():
    make({"src/main.c": "int x;\n", "src/good.fa": ">needle\nACGT\n", "src/worse.fq": "@needle\nAC\n"})
    quietly(*flags_from(warning_of("src"), "--format text"), "src")
    assert count("needle") == 2


def test_a_dataset_beside_its_readme():
    make({"d/README.md": "# Data\n", "d/train.jsonl": '{"text":"one"}\n'})
    assert quietly(*flags_from(warning_of("d"), "--include"), "d") == {"d/train.jsonl:1": "one"}
    assert quietly(*flags_from(refusal("--format", "jsonl", "d"), "--include"), "d") == {
        "d/train.jsonl:1": "one"
    }
    write("d/train.jsonl", '{"text":"one"}\n{"text":\n')
    assert "line 2: invalid JSON" in refusal("d")


def test_advice_of_a_format_leaves_out_the_readme():
    make({
        "d/README.md": "# Data\n",
        "d/train.json": '{"text":"one"}\n',
        "t/README": "x",
        "t/a.npy": npy([[7]])
    })
    assert quietly(*flags_from(warning_of("d"), "--format"), "d") == {"d/train.json:1": "one"}
    assert quietly(*flags_from(warning_of("t"), "--format"), "t") == {"t/a.npy:1": [7]}


def test_gaps_in_a_column_of_sequences():
    flags = "--alphabet", "dna", "--text-field", "aligned", write("t.csv", "id,aligned\na,AC--G.T\n")
    assert quietly(*flags_from(warning_of(*flags), "--drop-gaps"), *flags) == {"t.csv:2": "ACGT"}


def test_a_log_of_json():
    log = '{"level":"info","msg":"up"}\n' * 2
    message = refusal(write("app.log.1", log))
    assert "no field 'text'" in message
    assert quietly(*flags_from(message, "--format text"), "app.log.1") == {"app.log.1": log}


@pytest.mark.parametrize("length", [10, 70_000, 600_000])
def test_the_length_of_the_first_record_does_not_matter(length):
    record = '{"meta":"' + "m" * length + '","text":"found"}\r\n'
    for copies in 1, 2:
        assert list(quietly(write("d/x.json", record * copies)).values()) == ["found"] * copies
        assert list(quietly("-", stdin=record.encode() * copies).values()) == ["found"] * copies
    assert len(quietly(*flags_from(warning_of("d"), "--format"), "d")) == 2
    minified = record.replace("text", "body")
    assert quietly(write("x.json", minified)) == {"x.json": minified}


def test_a_flag_that_applies_to_no_input_is_named():
    write("d/a.txt", "plain é")
    for flags in (["--text-field", "text"], ["--name-field", "id"], ["--unpack"], ["--gitignore"],
                  ["--drop-gaps"], ["--qualify-names"], ["--exclude", "none"], ["--encoding", "latin1"]):
        assert " ".join(flags) + " applies to no input" in warning_of(*flags, "d")
    assert "--include b.txt applies" in warning_of("--include", "a.txt", "--include", "b.txt", "d")
    assert "--text-field text applies" in warning_of("--text-field", "text", "d/a.txt")


@pytest.mark.parametrize("encoding, codec, text", [("windows-1252", "cp1252", "café"),
                                                   ("ISO-8859-1//", "latin1", "café"),
                                                   ("ISO-2022-KR", "iso2022_kr", "한국 말"),
                                                   ("IBM037", "cp037", "café au\nlait"),
                                                   ("SHIFT_JIS", "shift_jis", "C:\\表示\\~a"),
                                                   ("sjis", "shift_jis", "表\\~"), ("GBK", "gbk", "这是中文的句子"),
                                                   ("UTF-16LE", "utf-16-le", "a text of some length, café\n"),
                                                   ("KOI8-R", "koi8-r", "x" * 300_000 + "слово")],
                         ids=lambda value: value[:12])
def test_one_encoding_suits_a_mixed_folder(encoding, codec, text):
    make({"d/old.txt": text.encode(codec), "d/old": text.encode(codec), "d/new.txt": text})
    assert quietly("--encoding", encoding, "d") == {"d/new.txt": text, "d/old": text, "d/old.txt": text}


def test_encodings_that_change_or_are_in_doubt():
    mixed = write("log", "é".encode() + b"." * 70_000 + b"\n\xe9")
    assert "line 2: is UTF-8 up to here" in warning_of("--encoding", "latin1", mixed) and count("é") == 2
    assert "valid both as UTF-8 and as GBK" in warnings_of("--encoding", "GBK", write("short", "é"))[0]
    lines = write("host", "a\x85b\x85".encode("cp037"))
    assert quietly("--encoding", "IBM037", "--format", "lines", lines) == {"host:1": "a", "host:2": "b"}


@pytest.mark.parametrize("dtype", ["u1", "i1", "<u2", ">u2", "<i2", "<u4", ">i4", "<i8", ">u8"])
def test_arrays_of_any_integer_type(dtype):
    write("t.npy", npy(numpy.array([[1, 2], [3, 100]], dtype)))
    rows = {"t.npy:1": [1, 2], "t.npy:2": [3, 100]}
    assert quietly(*flags_from(warning_of("t.npy"), "--format"), "t.npy") == rows
    assert quietly("--format", "u16", "t.npy") == rows and count("2 3") == 0
    assert quietly("--alphabet", "u32", "t.npy") == rows


def test_arrays_of_other_shapes():
    long = numpy.arange(200_000) % 1000
    assert quietly("--format", "u32", write("t.npy", npy(long))) == {"t.npy": long.tolist()}
    write("t.npy", npy(numpy.array([[[1, 9, 2]], [[3, 4, 9]]])) + npy(numpy.array([5])))
    assert list(quietly("--format", "u16", "--separator", 9, "t.npy").values()) == [[1], [2], [3, 4], [5]]
    numpy.savez_compressed("t.npz", a=numpy.array([1, 70_000]))
    assert quietly(*flags_from(warning_of("t.npz"), "--unpack"), "t.npz") == {"t.npz/a.npy": [1, 70_000]}


def test_arrays_that_cannot_be_read():
    whole, by_columns = npy(numpy.arange(100, dtype="u2")), numpy.asfortranarray([[1, 2], [3, 4]])
    for content, cause in [(whole[:-100], "truncated"), (whole[:50], "truncated"),
                           (whole + b"ab", "followed by"), (npy(numpy.array([-100])), "the id -100"),
                           (npy(numpy.ones(2)), "not of integers"),
                           (npy(by_columns), "numpy.ascontiguousarray(array)")]:
        assert cause in refusal("--format", "u16", write("t.npy", content))
    assert len(quietly("--format", "u16", write("t.npy", npy(numpy.ascontiguousarray(by_columns))))) == 2
    message = refusal("--format", "u16", write("t.npy", npy(numpy.array([1, 70_000]))))
    assert quietly(*flags_from(message, "--format"), "t.npy") == {"t.npy": [1, 70_000]}


@pytest.mark.parametrize("ids", [[11, 12], [464, 3290, 50256, 13] * 500, [100_000, 128_000, 13, 0] * 500])
def test_ids_of_another_width(ids):
    message = warning_of("--format", "u16", write("t.bin", numpy.array(ids, "<u4").tobytes()))
    assert "32-bit ids" in message and quietly(*flags_from(message, "--format"), "t.bin") == {"t.bin": ids}
    assert "64-bit ids" in warning_of("--format", "u32", write("t.bin", numpy.array(ids, "<i8").tobytes()))
    assert quietly("--format", "u32", write("t.npy", npy(numpy.fromfile("t.bin", "int64")))) == {
        "t.npy": ids
    }
    short = [number % 50_000 + 8 for number in ids * 4]
    message = warning_of("--format", "u32", write("t.bin", numpy.array(short, "<u2").tobytes()))
    assert quietly(*flags_from(message, "--format"), "t.bin") == {"t.bin": short}


@pytest.mark.parametrize("text",
                         ["11 12\n", "[11, 12]\r\n", '{"id":"a","input_ids":[11,12]}', '[{"ids":[11,12]}]\n'])
def test_ids_written_as_text(text):
    advice = flags_from(warning_of("--format", "u16", write("ids", text)), "--format")
    assert quietly(*advice, "ids") == {"ids:1": [11, 12]}


def test_what_other_programs_put_around_tokens():
    ids = numpy.array([500, 600], "<u2").tobytes()
    assert "--separator 7 applies to no input" in warning_of("--format", "u16", "--separator", 7,
                                                             write("t", ids))
    assert "llm.c" in warning_of("--format", "u16",
                                 write("t",
                                       struct.pack("<3I", 20240520, 1, 2).ljust(1024, b"\0") + ids))
    assert documents() == {"t": [500, 600]}
    make({"d/t.bin": ids, "d/t.idx": b"MMIDIDX\0\0\1" + bytes(8)})
    message = warning_of("--format", "u16", "d")
    assert "Megatron" in message
    assert quietly("--format", "u16", *flags_from(message, "--include"), "d") == {"d/t.bin": [500, 600]}
