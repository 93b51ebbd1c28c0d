"""idxquery against other tools, whole command against whole command."""

from . import rivals
from .job import Job
from .patterns import reads
from .results import times
from .system import read_anew, warm

READS = 500_000
SEQKIT_READS = 10
MATCH_READS = 100_000
CHECKED_READS = 500
# By the number of mismatches. Patterns of 20 bases have many more hits, and get a quarter as many.
MISMATCH_READS = {1: 40_000, 2: 20_000, 3: 4000}


def _warm_bwa(job: Job) -> None:
    warm(job.index, *job.space.bwa(job.corpus).parent.glob("bwa.*"))


def exact_reads(job: Job) -> None:
    """idxquery locate --both-strands against bwa fastmap and seqkit locate"""
    _warm_bwa(job)
    for length in (32, 128):
        file = reads(job.space, job.corpus, length, READS)
        ours = job.seconds_of(rivals.locate_reads(job, file))
        theirs = job.seconds_of(rivals.fastmap(job, file, length))
        job.figure(f"reads {length} over bwa",
                   job.versus("commands", f"`locate`, {READS:,} × {length}", "`bwa fastmap`", ours, theirs))
        two = job.seconds_of(rivals.locate_reads(job, file, threads=2))
        job.row("read-threads", {"m": str(length), "Two over one": times(ours / two)})
    file = reads(job.space, job.corpus, 32, SEQKIT_READS)
    rivals.check_seqkit(job, file)
    job.versus("commands", f"`locate`, {SEQKIT_READS} × 32", "`seqkit locate`",
               job.seconds_of(rivals.locate_reads(job, file)), job.seconds_of(rivals.seqkit(job, file)))


def matches(job: Job) -> None:
    """idxquery matches against bwa fastmap"""
    _warm_bwa(job)
    rivals.check_fastmap(job, CHECKED_READS)
    file = reads(job.space, job.corpus, 150, MATCH_READS, 0.01)
    theirs = job.seconds_of(rivals.fastmap(job, file, rivals.MIN_MATCH))
    ours = job.seconds_of(rivals.match_reads(job, file))
    job.figure("matches over bwa",
               job.versus("commands", f"`matches`, {MATCH_READS:,} × 150", "`bwa fastmap`", ours, theirs))


def mismatches(job: Job) -> None:
    """idxquery locate --mismatches against bowtie -v K -a"""
    for length in (20, 32, 100):
        for allowed, count in MISMATCH_READS.items():
            count //= 4 if length == 20 else 1
            rivals.check_bowtie(job, length, allowed, CHECKED_READS // 5)
            file = reads(job.space, job.corpus, length, count, allowed / length / 2)
            ours = job.seconds_of(rivals.locate_reads(job, file, allowed))
            theirs = job.seconds_of(rivals.bowtie(job, file, allowed))
            work = f"`--mismatches {allowed}`, {count:,} × {length}"
            job.figure(f"mismatches {length} {allowed} over bowtie",
                       job.versus("commands", work, f"`bowtie -v {allowed} -a`", ours, theirs))


def documents(job: Job) -> None:
    """idxquery documents against rg -F -c"""
    read_anew(job.index)
    warm(job.corpus.source)
    rare = next(word for word in rivals.identifiers(job, 20, most_hits=20) if "_" in word[1:-1])
    for kind, word in ("rare", rare), ("common", "e"):
        rivals.check_ripgrep(job, word)
        ours = job.seconds_of(job.space.idxquery("documents", job.index, word, threads=0))
        theirs = job.seconds_of(["rg", "-F", "-c", word, job.corpus.source])
        job.figure(f"{kind} documents over rg",
                   job.versus("commands", f"`documents {word}`, all cores", "`rg -F -c`", ours, theirs))
