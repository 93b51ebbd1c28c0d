"""Runs the two tools in the current folder. SPARSIX_BIN says where they are."""

import json
import os
import pty
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("SPARSIX_BIN", ROOT / "build" / "bin")).resolve()
INDEX = "x.idx"
PATIENCE = 60

unsanitized = pytest.mark.skipif(bool(os.environ.get("SPARSIX_SANITIZE")), reason="sanitizers take memory")


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def command(tool, *arguments):
    return [BIN / tool, *(word if isinstance(word, bytes) else str(word) for word in arguments)]


def run(tool, *arguments, stdin=b"", status=0, **options):
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run(command(tool, *arguments), input=stdin, stderr=subprocess.PIPE, timeout=PATIENCE,
                          **options)
    assert done.returncode == status, done.stderr
    return done


def start(tool, *arguments, **options):
    pipes = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")}
    return subprocess.Popen(command(tool, *arguments), bufsize=0, **{**pipes, **options})


def error(tool, *arguments, status=1, **options):
    """The one line with which the call fails."""
    lines = run(tool, *arguments, status=status, **options).stderr.decode().splitlines()
    assert len(lines) == 1 and lines[0].startswith(f"{tool}: ")
    return lines[0]


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def build(files, *flags):
    """Writes the files, indexes them as INDEX, and returns what idxbuild said."""
    return run("idxbuild", "-o", INDEX, *flags, *(write(*file) for file in files.items())).stderr.decode()


def fasta(records):
    return "".join(f">{name}\n{letters}\n" for name, letters in records.items())


def build_fasta(records, *flags):
    return build({"in.fa": fasta(records)}, *flags)


def query(subcommand, *arguments, **options):
    return run("idxquery", subcommand, INDEX, *arguments, **options).stdout


def rows(subcommand, *arguments, **options):
    """The rows as tuples, with whole numbers as such."""
    lines = query(subcommand, *arguments, **options).decode().split("\n")
    assert lines.pop() == ""
    return [tuple(int(cell) if cell.isdigit() else cell for cell in line.split("\t")) for line in lines]


def objects(subcommand, *arguments, **options):
    return [json.loads(line) for line in query(subcommand, "--json", *arguments, **options).splitlines()]


def starts(*arguments):
    return [row[1] for row in rows("locate", *arguments)]


def random_dna(length, seed=1):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def shown_on(screen):
    """Reads a terminal's output to its end, and closes it."""
    shown = b""
    try:
        while piece := os.read(screen, 4096):
            shown += piece
    except OSError:  # How Linux ends a terminal's output.
        pass
    os.close(screen)
    return shown.decode()


def on_terminal(tool, *arguments):
    """What a terminal receives from the call."""
    screen, terminal = pty.openpty()
    with start(tool, *arguments, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        shown = shown_on(screen)
    assert process.returncode == 0
    return shown
