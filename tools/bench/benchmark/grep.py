"""idxquery grep against ripgrep and csearch, whole command against whole command, on every core."""

import shlex
import statistics

from .job import Job
from .results import millis, number, times
from .rivals import require_equal
from .system import Command, cached, median_of, read_anew, run, seconds_of, warm

# Each is written as it would be typed. The targets are set on the first eight.
HEADLINE = [
    "kmalloc_array",
    "'TODO|FIXME|XXX'",
    "'(?i)copy_struct_from_user'",
    r"'\bstruct\s+\w+_ops\s+\w+\s*='",
    r"'spin_lock_irq(save)?\(&\w+->lock'",
    "'0x[0-9a-f]{16}ULL'",
    r"'SYSCALL_DEFINE[0-6]\(\w*stat'",
    "'[A-Z]{12}_[0-9]{3}'",
]
EVERYDAY = [
    "EXPORT_SYMBOL_GPL",
    "struct",
    "-w inode",
    "-i 'use.after.free'",
    "-S deadlock",
    "-F 'sizeof(*p)'",
    "-l CONFIG_PREEMPT_RT",
    "-c mutex_lock",
    "-C 3 'BUG_ON.*irqs_disabled'",
    "-o 'CONFIG_[A-Z0-9_]+_DEBUG'",
    "-g '*.h' 'typedef struct'",
    "-e kzalloc -e kcalloc -e vzalloc",
    "'^#include <linux/(mm|slab)\\.h>'",
    r"'^static int \w+_probe\('",
    r"'\b(u8|u16|u32|u64) \w+\[0\];'",
    "'return -E(NOMEM|INVAL);'",
    r"'if \(!\w+\)$'",
    r"'https?://[a-z.]+\.org/'",
    r"'[a-z.]+@[a-z]+\.(com|org)'",
    r"'[0-9]{1,3}(\.[0-9]{1,3}){3}'",
    "'[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}'",
    r"'[ \t]+$'",
    "'^.{200,}$'",
    "-i 'müller|björn'",
]
SECONDS_EACH = 0.5
CSEARCH_FLAGS = {"-i", "-l", "-c"}


def _seconds(job: Job, command: Command) -> float:
    return median_of(lambda: seconds_of(command), SECONDS_EACH * job.effort)


def _csearch(job: Job) -> Command:
    """Builds its index, the first time, and keeps how long that took."""
    index = job.corpus.home / "csearch"
    took = cached(index.with_suffix(".seconds"), lambda path: path.write_text(
        str(seconds_of(["env", f"CSEARCHINDEX={path.with_name(index.name)}", "cindex", job.corpus.source]))))
    job.row("grep-indexes", {"Index": "`cindex`", "Build, s": number(float(took.read_text())),
                             "Bytes a letter": number(job.bytes_per_letter(index))})
    read_anew(index)
    return ["env", f"CSEARCHINDEX={index}", "csearch", "-n"]


def _ours(job: Job, query: str) -> Command:
    return job.space.idxquery("grep", job.index, *shlex.split(query), threads=0)


def _compare(job: Job, table: str, query: str, csearch: Command,
             in_small_pages: float) -> tuple[float, float | None, float]:
    """Returns how many times as fast we are as ripgrep, as csearch if it has the flags, and as ripgrep when
    we take the seconds `in_small_pages`."""
    arguments = shlex.split(query)
    ours = _ours(job, query)
    ripgrep: Command = ["rg", "-n", "-uu", *arguments, job.corpus.source]
    # A raw index keeps binary files and byte order marks, and so must ripgrep when it checks us.
    lines = require_equal(f"idxquery and rg on {query}", run(ours).split("\n")[:-1],
                          run([*ripgrep, "-a", "-E", "none"]).split("\n")[:-1])
    seconds = _seconds(job, ours)
    peers = {"rg": _seconds(job, ripgrep)}
    if CSEARCH_FLAGS.issuperset(arguments[:-1]):
        peers["csearch"] = _seconds(job, [*csearch, *arguments])
    row = {"Query": "`" + query.replace("|", r"\|") + "`", "Lines": f"{lines:,}",
           "idxquery, ms": millis(seconds), "In small pages, ms": millis(in_small_pages)}
    for peer, theirs in peers.items():
        row.update({f"{peer}, ms": millis(theirs), f"Over {peer}": times(theirs / seconds)})
    job.row(table, row)
    over_csearch = peers["csearch"] / seconds if "csearch" in peers else None
    return peers["rg"] / seconds, over_csearch, peers["rg"] / in_small_pages


def grep(job: Job) -> None:
    """idxquery grep against rg -n -uu and csearch -n"""
    csearch = _csearch(job)
    read_anew(job.index, small_pages=True)
    in_small_pages = {query: _seconds(job, _ours(job, query)) for query in HEADLINE + EVERYDAY}
    read_anew(job.index)
    warm(job.corpus.source)
    for table, queries in ("grep", HEADLINE), ("grep-everyday", EVERYDAY):
        over_ripgrep, over_csearch, small_over_ripgrep = zip(
            *(_compare(job, table, query, csearch, in_small_pages[query]) for query in queries))
        job.figure(f"{table} in small pages over rg", statistics.median(small_over_ripgrep))
        job.figure(f"{table} over rg", statistics.median(over_ripgrep))
        job.figure(f"{table} over rg, least", min(over_ripgrep))
        job.figure(f"{table} over csearch", statistics.median(filter(None, over_csearch)))
