"""The advice of every row in the table of kinds, followed from a sample of that kind to the right index."""

import collections
import csv
import gzip
import io
import json
import re
from pathlib import Path

import numpy
import pytest

import samples
from advice import flags_from, make, output_of_command, quietly, warning_of
from harness import INDEX, ROOT, error, run, write

MEMBERS = {"a.txt": b"one", "b/c.txt": b"two"}
TEXTS = ["“Café” & crème — £5, " + "and so on, " * 9 + "at length", 'a/b <"c">']

# Each of these takes the warning about the file at `path`, does what it says, and checks the index.


def as_fasta(message, path):
    flags = flags_from(message, "--drop-gaps") if "alignment" in message else []
    assert quietly(*flags, "-", stdin=output_of_command(message)) == {"r": "ACGTTGCA"}


def as_text(*lines):
    def follow(message, path):
        text = quietly("-", stdin=output_of_command(message))["-"]
        assert tuple(line for line in text.splitlines() if line) == lines
    return follow


def unpacked(message, path):
    assert quietly(*flags_from(message, "--unpack"), path) == {
        f"{path}/{name}": text.decode() for name, text in MEMBERS.items()}


def repacked(message, path):
    assert quietly(*flags_from(message, "--unpack"), "-", stdin=output_of_command(message)) == {
        f"-/{name}": text.decode() for name, text in MEMBERS.items()}


def as_tokens(*ids):
    def follow(message, path):
        assert list(quietly(*flags_from(message, "--"), path).values()) == [list(ids)]
    return follow


def by_its_bin(message, path):
    write("d/t.bin", numpy.array([500, 600], "<u2").tobytes())
    assert quietly("--format", "u16", *flags_from(message, "--include"), "d") == {"d/t.bin": [500, 600]}


def by_column(message, table, column):
    """The texts of that column, with the format and the flag that the message names."""
    assert "--text-field" in message
    flags = *flags_from(message, "--format"), *["--text-field", column] * (column != "text")
    return list(quietly(*flags, "-", stdin=table).values())


def as_sheet(message, path):
    assert by_column(message, output_of_command(message), "body") == TEXTS


# No package of Debian 12 that is small enough reads the kinds of the next two. So their samples are only the
# bytes that tell them, and the test stands in for the program that exports their content.


def exported(message, path):
    assert "JSON Lines" in message
    for column in "text", "body":
        lines = "".join(json.dumps({"number": 7, column: text}) + "\n" for text in TEXTS)
        assert by_column(message, lines.encode(), column) == TEXTS


def saved_otherwise(message, path):
    assert "as plain text" in message and "as CSV" in message
    assert quietly(write("saved.txt", TEXTS[0].encode("utf-8-sig"))) == {"saved.txt": TEXTS[0]}
    csv.writer(table := io.StringIO()).writerows([["number", "body"], *enumerate(TEXTS)])
    assert by_column(message, table.getvalue().encode("utf-8-sig"), "body") == TEXTS


def rejoined(message, path):
    assert quietly(*flags_from(message, "--join"), path) == {"a.txt": "one", "b.txt": "two"}
    run("idxbuild", "-o", path, *flags_from(message, "--compact"))
    assert run("idxquery", "extract", path, "b.txt").stdout == b"two"
    run("idxbuild", "-o", INDEX, *flags_from(message, "--format"), path)
    assert run("idxquery", "extract", INDEX, path).stdout == Path(path).read_bytes()


def an_index(path, *flags):
    run("idxbuild", "-o", path, write("a.txt", "one"), write("b.txt", "two"), *flags)


# The kind as the table names it, a file's name, its content or what makes that, and how to follow the advice.
CASES = [
    ("a NumPy array", "t.npy", samples.npy(numpy.array([1, 2], "u2")), as_tokens(1, 2)),
    ("a NumPy array", "t.npy", samples.npy(numpy.array([1, 70_000])), as_tokens(1, 70_000)),
    ("a NumPy archive", "t.npz", samples.zipped({"a.npy": samples.npy(numpy.array([7]))}), as_tokens(7)),
    ("Megatron's table of offsets", "t.idx", b"MMIDIDX\0\0\1" + bytes(8), by_its_bin),
    ("a Word document", "a b.docx", samples.docx(*TEXTS), as_text(TEXTS[0], "\t" + TEXTS[1])),
    ("an Excel workbook", "a.xlsx", samples.xlsx(["body", *TEXTS]), as_sheet),
    ("an OpenDocument text", "a.odt", samples.open_document("text", *TEXTS), as_text(*TEXTS)),
    ("an office document", "a.ods", samples.open_document("spreadsheet"), saved_otherwise),
    ("an office document", "a.pptx", samples.zipped({"ppt/presentation.xml": ""}), saved_otherwise),
    ("an office document", "a.XLS", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16), saved_otherwise),
    ("PDF", "a.pdf", samples.pdf("needle"), as_text("needle")),
    ("a zip archive", "a.zip", samples.zipped(MEMBERS), unpacked),
    ("a tar archive", "a.tar", samples.tar(MEMBERS), unpacked),
    ("a 7z archive", "a.7z", lambda: samples.seven_zip(MEMBERS), repacked),
    ("a RAR archive", "4.rar", samples.rar4(MEMBERS), repacked),
    ("a RAR archive", "5.rar", samples.rar5(MEMBERS), repacked),
    ("LZ4", "r.fa.lz4", lambda: samples.made_by("lz4", stdin=b">r\nACGTTGCA\n"), as_fasta),
    ("Parquet", "part-0", b"PAR1\x15\0", exported),
    ("Parquet", "t.parquet", b"PAR1\0\0", exported),
    ("Arrow", "t.feather", b"ARROW1\0\0", exported),
    ("an Arrow stream", "t.arrow", b"\xff\xff\xff\xff\x10\0\0\0", exported),
    ("SAM", "r.sam", samples.SAM, as_fasta),
    ("SAM", "bare.sam", samples.SAM.splitlines()[2] + "\n", as_fasta),
    ("BAM", "r.bam", lambda: samples.by_samtools("-b"), as_fasta),
    ("CRAM", "2.cram", lambda: samples.by_samtools("-O", "cram,no_ref,version=2.1"), as_fasta),
    ("CRAM", "3.cram", lambda: samples.by_samtools("-O", "cram,no_ref"), as_fasta),
    ("2bit", "it's.2bit", samples.two_bit("<", "r", "ACGTTGCA"), as_fasta),
    ("2bit", "big.2bit", samples.two_bit(">", "r", "ACGTTGCA"), as_fasta),
    ("a SnapGene file", "p.dna", b"\t\0\0\0\x0eSnapGene\0\1\0\1\0\1\0\0\0\0\t\0ACGTTGCA"
     b"\6\0\0\0\x33<Notes><AccessionNumber>r</AccessionNumber></Notes>", as_fasta),
    ("GFA", "g.gfa", "H\tVN:Z:1.0\nS\tr\tACGTTGCA\nL\tr\t+\tr\t-\t0M\n", as_fasta),
    ("GFA", "g.gfa.gz", gzip.compress(b"S\tr\tACGTTGCA\tLN:i:8\n"), as_fasta),
    ("a Clustal alignment", "a.aln", "CLUSTAL W (1.83) multiple sequence alignment\n\n\nr    ACGT-TGCA\n",
     as_fasta),
    ("a Stockholm alignment", "a.sto", "# STOCKHOLM 1.0\nr ACGT.TGCA\n//\n", as_fasta),
    ("a NEXUS alignment", "a.nex", "#NEXUS\nbegin data;\ndimensions ntax=1 nchar=9;\n"
     "format datatype=dna gap=-;\nmatrix\nr ACGT-TGCA\n;\nend;\n", as_fasta),
    ("a PHYLIP alignment", "a.phy", " 1 9\nr  ACGT-TGCA\n", as_fasta),
]
INDEXES = {"one file": [], "shards": ["--shard-size", 1]}


@pytest.mark.parametrize("kind, name, content, follow", CASES, ids=[case[1] for case in CASES])
def test_a_kind_earns_one_warning_whose_advice_works(kind, name, content, follow):
    content = content() if callable(content) else content
    make({f"d/{name}": content})
    message = warning_of(f"d/{name}")
    assert re.search(f": (is|looks like) {kind}(,| but)", message)
    follow(message, f"d/{name}")
    make({f"many/{copy}{name}": content for copy in "ab"})
    assert kind in warning_of("many")


@pytest.mark.parametrize("form", INDEXES)
def test_the_advice_about_an_index_works(form):
    an_index("old.idx", *INDEXES[form])
    rejoined(error("idxbuild", "-o", INDEX, "old.idx"), "old.idx")


def test_every_row_that_advises_has_its_case():
    table = (ROOT / "engine/input/kinds.cpp").read_text().split("// clang-format")[1]
    rows = [row for row in table.split("Kind{")[1:] if ".advice" in row]
    advising = collections.Counter(re.match(r'\.name = "([^"]*)"', row)[1] for row in rows)
    followed = collections.Counter([case[0] for case in CASES] + ["a sparsix index"] * len(INDEXES))
    assert advising - followed == {} and set(followed) == set(advising)
