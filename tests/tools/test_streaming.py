"""Pattern files, long streams and slow pipes."""

import gzip
import os
import select

import pytest

from harness import (INDEX, PATIENCE, build, build_fasta, fasta, query, random_dna, rows, run, start,
                     unsanitized, write)

READS = {"first": "GATT", "second": "CA"}


def test_records_stand_for_their_patterns():
    build_fasta({"s": "GATTACACA"})
    fastq = "".join(f"@{name} remark\n{read}\n+\n{'I' * len(read)}\n" for name, read in READS.items())
    jsonl = "".join(f'{{"id": "{name}", "seq": "{read}"}}\n' for name, read in READS.items())
    expected = [("first", 1), ("second", 2)]
    assert rows("count", "-f", write("r.fa", fasta(READS))) == expected
    assert rows("count", "-f", "-", stdin=gzip.compress(fastq.encode())) == expected
    fields = ["--text-field", "seq", "--name-field", "id"]
    assert rows("count", "-f", write("r.jsonl", jsonl), *fields) == expected
    lines = write("r", "\ufeffAC\r\n\r\nG")
    assert rows("count", "-f", "r.fa", "-f", lines) == expected + [("AC", 2), ("G", 1)]
    assert rows("count", "-f", write("empty", "")) == []


def test_a_bad_record_fails_after_the_rows_before_it():
    build_fasta({"s": "GATTACA"})
    reads = write("r.fq", "@good\nTA\n+\nII\n" * 100 + "@bad\nTA\n")
    done = run("idxquery", "count", INDEX, "-f", reads, "--threads", 3, status=1)
    assert done.stdout == b"good\t1\n" * 100 and b"r.fq" in done.stderr
    assert b"skipped 1 bad record" in run("idxquery", "count", INDEX, "-f", reads, "--skip-bad").stderr


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_rows_keep_the_order_of_the_patterns(threads):
    """Some of the patterns have more rows than a buffer holds."""
    text = random_dna(10_000).replace("AAAA", "ACCA")
    build_fasta({"s": text, "run" * 100: "A" * 8000})
    patterns, expected = [], []
    for at in range(len(text) - 24):
        patterns.append(text[at:at + 24])
        expected.append(f"s\t{at}\t{at + 24}\t{patterns[-1]}\t0\t+")
        if at % 3000 in (0, 20):
            patterns.append("A" * 9)
            expected += [f"{'run' * 100}\t{hit}\t{hit + 9}\t{'A' * 9}\t0\t+" for hit in range(7992)]
    lines = "\n".join(patterns).encode()
    source = "-" if threads == 2 else write("patterns", lines)
    found = query("locate", "-f", source, "--threads", threads, stdin=lines).decode().splitlines()
    assert len(found) == len(expected)
    assert [pair for pair in zip(found, expected) if pair[0] != pair[1]][:1] == []


@pytest.mark.parametrize("threads", [1, 3])
def test_a_slow_pipe_is_answered_as_it_goes(threads):
    build({"f": "one two two"})
    with start("idxquery", "count", INDEX, "-f", "-", "--threads", threads) as process:
        for pattern, row in [(b"one\n", b"one\t1\n"), (b"two\n", b"two\t2\n")]:
            process.stdin.write(pattern)
            assert select.select([process.stdout], [], [], PATIENCE)[0]
            assert process.stdout.readline() == row
    assert process.returncode == 0


def peak_megabytes(*arguments):
    """Read just before the output's end, while the process still waits for its last pattern."""
    with start("idxquery", *arguments, "-f", "-", "--threads", 2) as process:
        process.stdin.write(b"G\n")
        tail = b""
        while b"G\t" not in tail:
            piece = process.stdout.read(1 << 16)
            assert piece
            tail = tail[-8:] + piece
        with open(f"/proc/{process.pid}/status") as status:
            peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        process.kill()
    return peak / 1024


@unsanitized
def test_memory_does_not_grow_with_the_rows():
    build_fasta({"n" * 200: "A" * 300_000 + "G"})
    assert peak_megabytes("locate", INDEX, "-f", write("frequent", "AAAA\n")) < 40
    assert peak_megabytes("count", INDEX, "-f", write("many", ("C" * 60 + "\n") * 1_000_000)) < 30
    os.remove("many")
