"""Edits, PAMs, letter sets and best hits from the command line."""

import re
import subprocess

import pytest

from brute_force import reverse_complement
from harness import BIN, INDEX, ROOT, build, build_fasta, error, fasta, objects, random_dna, rows, run, write

GUIDE = "GAGTCCGAGCAGAAGAAGAA"
SITES = {
    "exact": "CC" + GUIDE + "TGGCC",
    "bulge": reverse_complement("CC" + GUIDE[:7] + "T" + GUIDE[7:] + "AGGA"),
    "wrong-pam": "CC" + GUIDE + "TCACC",
    "cas12": "TTTC" + GUIDE[:5] + "A" + GUIDE[6:],
}


@pytest.fixture(params=[[], ["--shard-size", 30]])
def sites(request):
    build_fasta(SITES, *request.param)


def test_rows_cover_the_pam_and_tell_the_distance(sites):
    assert rows("locate", "--both-strands", "--pam", "NGG", "--edits", 1, "--cigar", GUIDE) == [
        ("exact", 2, 25, GUIDE, 0, "+", "23="), ("bulge", 1, 25, GUIDE, 1, "-", "16=1D7=")]
    assert rows("locate", "--pam5", "TTTV", "--mismatches", 1, "--cigar", GUIDE) == [
        ("cas12", 0, 24, GUIDE, 1, "+", "9=1X14=")]
    assert rows("locate", "--edits", 0, GUIDE) == rows("locate", GUIDE)


def test_counts_and_documents_follow_the_hits(sites):
    flags = ["--both-strands", "--edits", 2, GUIDE]
    assert rows("count", *flags) == [(GUIDE, 4)]
    assert rows("count", "--by-distance", *flags) == [(GUIDE, 2, 2, 0)]
    assert objects("count", "--by-distance", "--best", *flags) == [{"pattern": GUIDE, "counts": [2, 0, 0]}]
    assert [row[0] for row in rows("documents", "--best", *flags)] == ["exact", "wrong-pam"]


def test_a_minus_context_reads_as_the_pattern_does():
    build_fasta(SITES)
    flags = ["--both-strands", "--pam", "AGG", "--edits", 1, "--context", 2, GUIDE]
    assert rows("locate", *flags)[0][6] == SITES["bulge"]
    assert rows("locate", "--stranded", "--cigar", *flags)[0][6:] == (
        reverse_complement(SITES["bulge"]), "16=1D7=")
    hit, = objects("locate", "--stranded", *flags)
    assert (hit["before"], hit["match"][:7], hit["after"]) == ("CC", GUIDE[:7], "A")


def test_deleted_documents_are_not_the_best():
    build_fasta({**SITES, "large": random_dna(5000)})
    run("idxbuild", "-o", INDEX, "--delete", "exact", "wrong-pam")
    assert [row[0] for row in rows("locate", "--best", "--edits", 2, GUIDE)] == ["cas12"]


def test_peptides_text_and_tokens_take_edits():
    build_fasta({"p": "MKPEPTLDEKRQSEQ"}, "--alphabet", "protein")
    assert rows("count", "--equate", "IL", "--equate", "kq", "PEPTIDEQ") == [("PEPTIDEQ", 1)]
    assert rows("locate", "--equate", "IL", "--edits", 1, "PEPPTIDE") == [("p", 2, 9, "PEPPTIDE", 1, ".")]
    build({"a.txt": "the Colour of it"})
    assert rows("locate", "-i", "--edits", 1, "COLOR OF") == [("a.txt", 4, 13, "COLOR OF", 1, ".")]
    build({"ids.jsonl": '{"text": [7, 300, 9, 41, 8]}\n'}, "--alphabet", "u16")
    assert [row[1:3] for row in rows("locate", "--edits", 1, "7 300 41 8")] == [(0, 5)]


@pytest.mark.parametrize("flags, word", [
    (["--edits", 9], "--edits"), (["--edits", 1, "--mismatches", 1], "--mismatches"),
    (["--edits", 4], "'ACGT'"), (["--pam", "N-G"], "'N-G'"), (["--pam5", ""], "empty"),
    (["--equate", "IL"], "protein"), (["--regex", "--edits", 1], "--edits"),
    (["--regex", "--cigar"], "--cigar"), (["--stranded"], "--context")])
def test_a_wrong_call_names_its_cause(flags, word):
    build_fasta(SITES)
    assert word in error("idxquery", "locate", INDEX, *flags, "ACGT", status=2)


def test_a_short_pattern_in_a_file_is_named_after_the_rows_before_it():
    build_fasta(SITES)
    write("p.fa", fasta({"g": GUIDE, "stub": "AC", "rest": "A", "h": GUIDE}))
    done = run("idxquery", "count", INDEX, "--edits", 2, "-f", "p.fa", status=1)
    assert done.stdout == b"g\t3\n" and re.search(b"p.fa.*'stub'.*--skip-bad", done.stderr)
    done = run("idxquery", "count", INDEX, "--edits", 2, "-f", "p.fa", "--skip-bad")
    assert done.stdout == b"g\t3\nh\t3\n"
    assert re.fullmatch(b".*'stub'.*\n.*skipped 2 bad records\n", done.stderr)


@pytest.mark.parametrize("flag, pam, written", [
    ("--pam", "NGG", GUIDE + "ngg"), ("--pam5", "TTTV", "TTTV" + GUIDE)])
def test_a_guide_that_is_written_with_its_pam_earns_advice(flag, pam, written):
    build_fasta(SITES)
    warning = run("idxquery", "count", INDEX, flag, pam, written).stderr
    assert b"leave it out" in warning and b"--iupac" not in warning
    assert rows("count", flag, pam, "--mismatches", 1, GUIDE) == [(GUIDE, 1)]
    warning = run("idxquery", "count", INDEX, flag, pam, "N" + GUIDE).stderr
    assert b"--iupac" in warning and b"leave it out" not in warning and b"protein" not in warning


def recipe(title):
    """The rows that each command under that heading writes."""
    section = (ROOT / "docs" / "recipes.md").read_text().split(f"## {title}\n")[1].split("\n## ")[0]
    commands = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL)).splitlines()
    return [subprocess.run(f"PATH={BIN}:$PATH; {command}", shell=True, check=True, text=True,
                           capture_output=True).stdout.splitlines() for command in commands]


def test_the_recipe_for_primers_and_guides_works():
    write("genome.fa", fasta({**SITES, "16S": "AAGTGCCAGCAGCCGCGGTAAT"}))
    write("guides.fa", fasta({"g": GUIDE}))
    _, primer, mismatches, counts, bulges, cas12 = recipe("Primers and guide RNAs")
    assert [len(found) for found in (primer, mismatches, bulges, cas12)] == [1, 1, 2, 1]
    assert counts == ["g\t1\t0\t0\t0"]


def test_the_recipe_for_peptides_works():
    write("proteins.fa", fasta({"p": "MKPEPTLDEKRQSEQWENCEFILMPQ"}))
    write("peptides.txt", "PEPTIDEK\nQSEQUENCE\n")
    _, exact, near = recipe("Peptides")
    assert exact == ["p\t1\tPEPTIDEK"] and [row.split("\t")[4] for row in near] == ["0", "1"]
