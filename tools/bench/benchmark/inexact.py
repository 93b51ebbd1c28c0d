"""Edits, PAMs and IUPAC codes against read mappers and scanners: their answers, and their times."""

import random
import time
from collections import defaultdict
from pathlib import Path

import edlib

from .job import Job
from .patterns import patterns
from .rivals import require_equal, rows
from .system import BenchmarkError, Command, cached, run, seconds_of, warm

READS, READ_LENGTH, READ_EDITS = 20_000, 100, 4
GUIDES, GUIDE_LENGTH, GUIDE_DISTANCE = 200, 20, 3
SCANNED_GUIDES = 2
PRIMER_16S = "GTGYCAGCMGCCGCGGTAA"

_COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def _on_strand(bases: str, strand: str) -> str:
    return bases if strand == "+" else bases.translate(_COMPLEMENTS)[::-1]


def _cut(job: Job, length: int) -> list[str]:
    """From random places, however often they occur."""
    cut = patterns(job.space, job.corpus, length, "any")
    return [letters.tobytes().decode() for letters in cut.letters()]


def _fasta(job: Job, name: str, sequences: list[str]) -> Path:
    text = "".join(f">{number}\n{sequence}\n" for number, sequence in enumerate(sequences))
    file = job.corpus.home / "reads" / f"{name}-{len(sequences)}.fa"
    return cached(file, lambda path: path.write_text(text))


def _reads(job: Job, count: int) -> list[str]:
    """From either strand, with up to READ_EDITS edits, of which a third are gaps."""
    draw = random.Random(count)
    reads = []
    for read in _cut(job, 128)[:count]:
        for _ in range(draw.randint(0, READ_EDITS)):
            at = draw.randrange(READ_LENGTH - READ_EDITS)
            added, dropped = draw.choice([(1, 1)] * 4 + [(1, 0), (0, 1)])
            read = read[:at] + draw.choice("ACGT".replace(read[at], "")) * added + read[at + dropped:]
        reads.append(_on_strand(read[:READ_LENGTH], draw.choice("+-")))
    return reads


def _guides(job: Job, count: int) -> list[str]:
    """Each has an NGG after it somewhere."""
    return [site[:GUIDE_LENGTH] for site in _cut(job, 32) if site[GUIDE_LENGTH + 1:].startswith("GG")][:count]


def _locate(job: Job, file: Path, *flags: str | int) -> Command:
    return job.space.idxquery("locate", job.index, "--both-strands", *flags, "-f", file)


def _razers(job: Job, file: Path) -> Command:
    return ["razers3", "-i", 100 - READ_EDITS, "-rr", 100, "-tc", 1, "-o", job.space.home / "reads.razers",
            job.corpus.source, file]


def _yara(job: Job, file: Path) -> Command:
    index = cached(job.corpus.home / "yara.txt.size",
                   lambda path: run(["yara_indexer", "-o", path.with_name("yara"), job.corpus.source]))
    warm(*index.parent.glob("yara.*"))
    return ["yara_mapper", "-e", READ_EDITS, "-s", READ_EDITS, "-y", "full", "-t", 1,
            index.with_name("yara"), file]


def _seqkit(job: Job, file: Path) -> Command:
    return ["seqkit", "locate", "-j", 1, "--ignore-case", "-d", "--bed", "-f", file, job.corpus.source]


def check_primers(job: Job, primers: list[str]) -> int:
    file = _fasta(job, f"primers-{primers[0]}", primers)
    ours, theirs = rows(_locate(job, file, "--iupac")), rows(_seqkit(job, file))
    return require_equal("locate --iupac and seqkit locate -d", map(tuple, ours), map(tuple, theirs))


def primers_of(job: Job, count: int) -> list[str]:
    """As long as the 16S primer, with two codes where it has them."""
    codes = dict(A="RMW", C="YMS", G="RKS", T="YKW")
    draw = random.Random(count)
    return ["".join(base if model in "ACGT" else draw.choice(codes[base])
                    for base, model in zip(site, PRIMER_16S))
            for site in _cut(job, 20)[:count]]


def check_edlib(job: Job, sequences: list[str], edits: int) -> int:
    """The distance of each row. The corpus must be one document."""
    text = job.corpus.flat.read_text()
    found = rows(_locate(job, _fasta(job, f"cut-{len(sequences[0])}", sequences), "--edits", edits))
    theirs = []
    for _, start, end, number, _, strand in found:
        span = _on_strand(text[int(start):int(end)], strand)
        theirs.append(edlib.align(sequences[int(number)], span)["editDistance"])
    ours = [int(row[4]) for row in found]
    return require_equal("locate --edits and edlib", enumerate(ours), enumerate(theirs))


def check_razers(job: Job, count: int) -> int:
    """Each of its locations overlaps a row of that read and strand."""
    file = _fasta(job, "edited", _reads(job, count))
    ours = defaultdict(list)
    for document, start, end, read, _, strand in rows(_locate(job, file, "--edits", READ_EDITS)):
        ours[read, document, strand].append((int(start), int(end)))
    run([*_razers(job, file), "--max-hits", 1_000_000])
    theirs = [line.split("\t") for line in (job.space.home / "reads.razers").read_text().splitlines()]
    missed = [(read, first) for read, _, _, strand, document, first, last, _ in theirs
              if not any(start < int(last) and int(first) < end
                         for start, end in ours[read, document, "+" if strand == "F" else "-"])]
    if missed or not theirs:
        raise BenchmarkError(f"locate --edits misses {missed[:3]} of RazerS 3's {len(theirs)} places")
    return len(theirs)


def agreements(job: Job) -> list[tuple[str, str, int]]:
    """The question, the peer and the number of answers compared, for a corpus of one document."""
    distances = check_edlib(job, _reads(job, 2000), READ_EDITS) + check_edlib(job, _guides(job, 50), 4)
    return [("`locate --iupac`", "`seqkit locate -d`", check_primers(job, [PRIMER_16S, *primers_of(job, 4)])),
            ("The distances of `locate --edits 4`", "edlib", distances),
            ("The places of `locate --edits 4`", "`razers3 -rr 100`", check_razers(job, 2000))]


def _map_reads(job: Job) -> None:
    check_razers(job, 500)
    check_edlib(job, _reads(job, 500), READ_EDITS)
    file = _fasta(job, "edited", _reads(job, READS))
    ours = job.seconds_of(_locate(job, file, "--edits", READ_EDITS))
    work = f"`--edits {READ_EDITS}`, {READS:,} × {READ_LENGTH}"
    peers = {"`yara_mapper -e 4 -s 4 -y full`": _yara, "`razers3 -i 96 -rr 100`": _razers}
    ratios = [job.versus("inexact", work, peer, ours, job.seconds_of(command(job, file)))
              for peer, command in peers.items()]
    job.figure("edits over mappers", min(ratios))


def _fuzznuc_seconds(job: Job, guide: str) -> float:
    """It lets the PAM differ too, so its other rows are dropped before they are compared."""
    report = job.space.home / "sites.fuzznuc"
    seconds = seconds_of(["fuzznuc", "-sequence", job.corpus.source, "-pattern", guide + "NGG", "-pmismatch",
                          GUIDE_DISTANCE, "-complement", "-rformat", "excel", "-outfile", report])
    text = job.corpus.flat.read_text()
    theirs = []
    for _, first, last, _, strand, *_ in (line.split("\t") for line in report.read_text().splitlines()[1:]):
        site = text[int(first) - 1:int(last)]
        if "N" not in site and (site.endswith("GG") if strand == "+" else site.startswith("CC")):
            theirs.append((int(first) - 1, strand))
    ours = rows(_locate(job, _fasta(job, "guides", [guide]), "--pam", "NGG", "--mismatches", GUIDE_DISTANCE))
    require_equal("locate --pam and fuzznuc", ((int(row[1]), row[5]) for row in ours), theirs)
    return seconds


def _edlib_seconds(job: Job, guides: list[str]) -> float:
    """To scan both strands for each. It finds only the nearest ends, among which must be ours."""
    text = job.corpus.flat.read_bytes()
    ours = rows(_locate(job, _fasta(job, "guides", guides), "--edits", GUIDE_DISTANCE, "--best"))
    start = time.perf_counter()
    scans = [edlib.align(_on_strand(guide, strand).encode(), text, mode="HW", k=GUIDE_DISTANCE)
             for guide in guides for strand in "+-"]
    seconds = time.perf_counter() - start
    require_equal("locate --best and an edlib scan", ((int(row[3]), row[5], int(row[2])) for row in ours),
                  ((number // 2, "+-"[number % 2], last + 1) for number, scan in enumerate(scans)
                   if scan["editDistance"] == 0 for _, last in scan["locations"]))
    return seconds / len(guides)


def _find_guides(job: Job) -> None:
    guides = _guides(job, GUIDES)
    file = _fasta(job, "guides", guides)

    def seconds(*flags: str | int) -> float:
        return job.seconds_of(_locate(job, file, *flags, GUIDE_DISTANCE)) / GUIDES

    work = f"`--pam NGG --mismatches {GUIDE_DISTANCE}`, a guide"
    ours = seconds("--pam", "NGG", "--mismatches")
    job.figure("pam over none",
               job.versus("inexact", work, "Ours without the PAM", ours, seconds("--mismatches")))
    job.versus("inexact", work, "`fuzznuc`", ours, _fuzznuc_seconds(job, guides[0]))
    scan = _edlib_seconds(job, guides[:SCANNED_GUIDES])
    for name, flags in ("pam edits", "--pam NGG --edits"), ("edits", "--edits"):
        work = f"`{flags} {GUIDE_DISTANCE}`, a guide"
        job.figure(f"{name} over edlib",
                   job.versus("inexact", work, "An edlib scan", seconds(*flags.split()), scan))


def inexact(job: Job) -> None:
    """idxquery locate --edits, --pam and --iupac against Yara, RazerS 3, fuzznuc, edlib and seqkit"""
    warm(job.index, job.corpus.source)
    _map_reads(job)
    _find_guides(job)
    primers = primers_of(job, 1)
    check_primers(job, primers)
    file = _fasta(job, f"primers-{primers[0]}", primers)
    job.figure("iupac over seqkit",
               job.versus("inexact", "`--iupac`, one primer of 19 bases", "`seqkit locate -d`",
                          job.seconds_of(_locate(job, file, "--iupac")), job.seconds_of(_seqkit(job, file))))
