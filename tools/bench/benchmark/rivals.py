"""Whole commands that answer the same question, and checks that their answers are the same."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path

from .job import Job
from .patterns import reads
from .system import BenchmarkError, Command, run

MIN_MATCH = 19
# bwa fastmap lists the places of a match only if there are no more than this.
BWA_PLACES = 20


def require_equal(what: str, ours: Iterable[Hashable], theirs: Iterable[Hashable]) -> int:
    """Returns the number of answers, which must be the same in any order, and more than none."""
    our_answers, their_answers = Counter(ours), Counter(theirs)
    if our_answers != their_answers:
        raise BenchmarkError(f"{what} disagree. Only sparsix: {list(our_answers - their_answers)[:3]}. "
                             f"Only the peer: {list(their_answers - our_answers)[:3]}.")
    if not our_answers:
        raise BenchmarkError(f"{what} have no answers to compare")
    return sum(our_answers.values())


def rows(command: Command) -> list[list[str]]:
    return [line.split("\t") for line in run(command).splitlines()]


def locate_reads(job: Job, file: Path, mismatches: int = 0, threads: int = 1) -> Command:
    return job.space.idxquery("locate", job.index, "--both-strands", "--mismatches", mismatches, "-f", file,
                              threads=threads)


def match_reads(job: Job, file: Path) -> Command:
    return job.space.idxquery("matches", job.index, "--both-strands", "--min-length", MIN_MATCH,
                              "--limit", BWA_PLACES, "-f", file)


def fastmap(job: Job, file: Path, min_length: int, places: int = BWA_PLACES) -> Command:
    return ["bwa", "fastmap", "-l", min_length, "-w", places, job.space.bwa(job.corpus), file]


def bowtie(job: Job, file: Path, mismatches: int) -> Command:
    """Without its Python wrapper, and without the columns that idxquery does not print."""
    return ["bowtie-align-s", "--wrapper", "basic-0", "--quiet", "-f", "-v", mismatches, "-a",
            "--suppress", "5,6,7", "-x", job.space.bowtie(job.corpus), file]


def seqkit(job: Job, file: Path) -> Command:
    return ["seqkit", "locate", "-j", 1, "--ignore-case", "--bed", "-f", file, job.corpus.source]


def check_seqkit(job: Job, file: Path) -> int:
    return require_equal("locate and seqkit locate", map(tuple, rows(locate_reads(job, file))),
                         map(tuple, rows(seqkit(job, file))))


def check_bowtie(job: Job, length: int, mismatches: int, count: int) -> int:
    file = reads(job.space, job.corpus, length, count, mismatches / length / 2)
    ours = [(read, strand, document, start, int(wrong))
            for document, start, _, read, wrong, strand in rows(locate_reads(job, file, mismatches))]
    theirs = [(read, strand, document, start, changes.count(">"))
              for read, strand, document, start, changes in rows(bowtie(job, file, mismatches))]
    return require_equal(f"locate and bowtie -v {mismatches} on {file}", ours, theirs)


def _bwa_place(place: str) -> str:
    document, _, position = place.rpartition(":")
    return f"{document}:{int(position[1:]) - 1}:{position[0]}"


def check_fastmap(job: Job, count: int) -> int:
    """Spans and counts, and the places wherever bwa lists them."""
    file = reads(job.space, job.corpus, 150, count, 0.01)
    ours = [(read, start, end, hits, frozenset(places if int(hits) <= BWA_PLACES else ()))
            for read, start, end, hits, *places in rows(match_reads(job, file))]
    theirs = []
    for kind, *fields in rows(fastmap(job, file, MIN_MATCH)):
        if kind == "SQ":
            read = fields[0]
        elif kind == "EM":
            start, end, hits, *places = fields
            theirs.append((read, start, end, hits, frozenset(_bwa_place(p) for p in places if p != "*")))
    return require_equal(f"matches and bwa fastmap on {file}", ours, theirs)


def identifiers(job: Job, length: int, most_hits: int) -> list[str]:
    """Words that cannot overlap themselves, since rg does not count overlapping matches."""
    patterns = job.patterns(length)
    candidates = patterns.letters()[patterns.answers()[:, 0] <= most_hits]
    found = (candidate.tobytes() for candidate in candidates)
    return [word.decode() for word in found if re.fullmatch(rb"[a-z_]+", word) and word.count(word[:1]) == 1]


def check_ripgrep(job: Job, word: str) -> int:
    theirs = run(["rg", "-uuu", "--text", "--encoding", "none", "-F", "--count-matches", "--with-filename",
                  word, job.corpus.source])
    ours = rows(job.space.idxquery("documents", job.index, word))
    return require_equal(f"documents and rg on '{word}'", (f"{row[0]}:{row[1]}" for row in ours),
                         theirs.splitlines())
