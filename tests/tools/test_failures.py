"""Full disks, closed pipes, signals, limits and damaged indexes."""

import fcntl
import os
import resource
import signal
import termios
from pathlib import Path

import pytest

from harness import (INDEX, PATIENCE, build, error, objects, query, random_dna, rows, run, start, unsanitized,
                     wait_until, write)


def limited(kind, most):
    return lambda: resource.setrlimit(kind, (most, most))


def start_blocked_build(**options):
    """A build that has read some of its standard input, and waits for more."""
    process = start("idxbuild", "-o", INDEX, "-", **options)
    process.stdin.write(b"new text")
    wait_until(lambda: fcntl.ioctl(process.stdin, termios.FIONREAD, b"1234") == bytes(4))
    return process


def assert_only_the_old_index():
    assert rows("list") == [("old", 3)]
    assert sorted(os.listdir()) == ["old", INDEX]


@pytest.mark.parametrize("call", ["count o", "locate -f many -t 3", "documents --all o", "extract old",
                                  "list", "info", "verify", "list --help"])
def test_a_full_disk_is_reported(call):
    build({"old": "old"})
    write("many", "o\n" * 5000)
    subcommand, *rest = call.split()
    with open("/dev/full", "wb") as full:
        assert "No space left" in error("idxquery", subcommand, INDEX, *rest, stdout=full)


def test_a_reader_that_leaves_ends_it_quietly():
    build({"f": "a" * 100_000})
    with start("idxquery", "locate", INDEX, "a", "aa") as process:
        assert process.stdout.readline() == b"f\t0\t1\ta\t0\t.\n"
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


def test_closed_streams_harm_no_file():
    run("idxbuild", "-o", INDEX, write("in.fa", ">x\nAC\n>x\nGT\n"), preexec_fn=lambda: os.closerange(0, 3))
    assert query("verify") == b"x.idx: OK\n"
    assert "standard output" in error("idxquery", "list", INDEX, preexec_fn=lambda: os.close(1))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_stops_a_blocked_build(stop):
    build({"old": "old"})
    with start_blocked_build(preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL)) as process:
        process.send_signal(stop)
        assert process.wait(PATIENCE) == -stop
        assert f"interrupted by {stop.name}" in process.stderr.read().decode()
    assert_only_the_old_index()


def test_a_build_under_nohup_goes_on():
    with start_blocked_build(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate(b" too", PATIENCE)
    assert rows("count", "text too") == [("text too", 1)]


def test_the_next_build_clears_up_after_a_kill():
    build({"old": "old"})
    with start_blocked_build() as process:
        process.kill()
    assert rows("list") == [("old", 3)]
    build({"old": "old"})
    assert_only_the_old_index()


def test_a_file_size_limit_fails_the_build():
    build({"old": "old"})
    assert "File too large" in error("idxbuild", "-o", INDEX, "-", stdin=random_dna(50_000).encode(),
                                     preexec_fn=limited(resource.RLIMIT_FSIZE, 20_000))
    assert_only_the_old_index()


@unsanitized
def test_exhausted_memory_fails_the_build():
    build({"old": "old"})
    assert "memory" in error("idxbuild", "-o", INDEX, "--memory", "8G", "-", stdin=b"text" * 20_000_000,
                             preexec_fn=limited(resource.RLIMIT_AS, 64 << 20))
    assert_only_the_old_index()


def test_an_unwritable_output_fails_before_any_input_is_read():
    with start("idxbuild", "-o", "missing/x.idx", "-") as process:
        assert process.wait(PATIENCE) == 1
        assert b"missing" in process.stderr.read()


def ask(process, pattern):
    process.stdin.write(pattern + b"\n")
    return process.stdout.readline()


def test_a_reader_keeps_its_answers_through_a_rebuild():
    build({"f": "word"})
    with start("idxquery", "count", INDEX, "-f", "-") as process:
        assert ask(process, b"word") == b"word\t1\n"
        build({"f": "word word"})
        assert ask(process, b"word") == b"word\t1\n"
    assert rows("count", "word") == [("word", 2)]


def test_an_index_cut_while_in_use_is_reported():
    build({"f": "word"})
    with start("idxquery", "count", INDEX, "-f", "-") as process:
        assert ask(process, b"word") == b"word\t1\n"
        os.truncate(INDEX, 0)
        assert ask(process, b"word") == b""
        assert process.wait(PATIENCE) == 1
        assert b"cut short" in process.stderr.read()


def test_files_that_are_no_sound_index():
    build({"f": "some text"})
    sound = Path(INDEX).read_bytes()
    at = next(section["offset"] for section in objects("info")[0]["sections"] if section["name"] == "text")
    assert "absent.idx" in error("idxquery", "info", "absent.idx")
    assert "not a" in error("idxquery", "info", "f")
    assert "truncated" in error("idxquery", "info", write("cut.idx", sound[:-1]))
    changed = write("changed.idx", sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1:])
    assert "text" in error("idxquery", "verify", changed)
