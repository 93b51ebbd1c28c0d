"""Cross-checks alone, with no timing."""

from . import inexact, next_tokens, pairs, rivals, tokens
from .job import SYSTEMS, Job
from .patterns import reads
from .settings import kernel_workers

# The length and kind of each set, and how many of its patterns are asked.
PATTERN_SETS = ((1, "any", 1), (3, "any", 3), (6, "any", 50), (12, "typical", 2000), (20, "absent", 2000),
                (32, "typical", 2000), (128, "typical", 1000), (1024, "typical", 200))


def _report(job: Job, question: str, peer: str, answers: float) -> None:
    job.row("agreement", {"Question": question, "Agrees with": peer, "Answers compared": f"{answers:,.0f}"})


def _library(job: Job) -> None:
    workers = [job.worker(system) for system in SYSTEMS]
    workers += [job.worker("sparsix", "links"), job.worker("sparsix", "two-threads")]
    workers += kernel_workers(job).values()
    hits = 0.0
    for length, kind, count in PATTERN_SETS:
        patterns = job.patterns(length, kind)
        replies = [worker.ask(operation, patterns, 0, min(count, patterns.size)) for worker in workers
                   for operation in ("count", "count_batch", "locate", "locate_batch")]
        hits += replies[0].hits
    _report(job, "count and locate, by each route and kernel", "FM, SA, SA+", hits)


def _dna_commands(job: Job) -> None:
    _report(job, "`locate --both-strands`", "`seqkit locate`",
            sum(rivals.check_seqkit(job, reads(job.space, job.corpus, length, 25)) for length in (8, 32)))
    _report(job, "`locate --mismatches` 1 to 3, at 20, 32 and 100 bases", "`bowtie -v K -a`",
            sum(rivals.check_bowtie(job, length, allowed, 500)
                for length in (20, 32, 100) for allowed in (1, 2, 3)))
    # bwa matches across the ends of records, and puts random bases for N.
    if job.corpus.flat.read_bytes().count(job.corpus.separator) == 1:
        _report(job, "`matches --both-strands`", "`bwa fastmap`", rivals.check_fastmap(job, 5000))
        for agreed in inexact.agreements(job):
            _report(job, *agreed)
    else:  # mummer takes seconds over a whole genome.
        _report(job, "`mems --both-strands` of 12, 20 and 100 bases", "`mummer -maxmatch -n -b`",
                pairs.check_mems(job, reads(job.space, job.corpus, 150, 500, 0.01), (12, 20, 100)))


def _text_commands(job: Job) -> None:
    words = list(dict.fromkeys(rivals.identifiers(job, 12, most_hits=1000)))[:10]
    _report(job, "`documents`", "`rg --count-matches`",
            sum(rivals.check_ripgrep(job, word) for word in words))
    with job.trial_index() as index:
        tokens.build_token_index(job, index)
        _report(job, "count and locate of 1 to 13 tokens", "a scan",
                sum(tokens.check_ngrams(job, index, length) for length in (1, 2, 5, 13)))
        _report(job, "the tokens after 1, 2 and 5 tokens", "a scan, SA+", next_tokens.check(job, index))


def agreement(job: Job) -> None:
    """every kind of answer against a peer's, with no timing"""
    _library(job)
    _report(job, "`repeats`, with and without `--keep-first`", "SA",
            pairs.check_repeats(job, 100, False) + pairs.check_repeats(job, 30, True))
    if job.corpus.dna:
        _dna_commands(job)
    else:
        _text_commands(job)
