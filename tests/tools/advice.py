"""Takes the advice out of a message, so that a test follows just what the user is told."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from harness import INDEX, objects, query, rows, run, write

SWITCHES = ("--unpack", "--gitignore", "--drop-gaps", "--qualify-names", "--skip-bad", "--join",
            "--compact", "--force")


def flags_from(message, first):
    """The flags that follow one another in `message`, from the first use of `first` on."""
    flag = "(?:" + "|".join(SWITCHES) + r"|--[a-z-]+ (?:'[^']*'|[\w.+@/-]*\w))"
    found = re.search(f"(?={first}){flag}(?: {flag})*", message)
    assert found, message
    return shlex.split(found[0])


def output_of_command(message):
    """Runs the one command that `message` has in backquotes."""
    [line] = re.findall("`([^`]*)`", message)
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True,
                          env={**os.environ, "PATH": path})
    assert done.returncode == 0, done.stderr
    return done.stdout


def make(files):
    for name, content in files.items():
        write(name, content)


def warnings_of(*arguments, **options):
    """Builds INDEX, and returns the warnings."""
    return run("idxbuild", "-q", "-o", INDEX, *arguments, **options).stderr.decode().splitlines()


def warning_of(*arguments, **options):
    [warning] = warnings_of(*arguments, **options)
    return warning


def quietly(*arguments, **options):
    """Builds INDEX with no warning, and returns its documents."""
    assert warnings_of(*arguments, **options) == []
    return documents()


def names():
    return [row["document"] for row in objects("list")]


def documents():
    """The names and texts of INDEX, whose names must differ."""
    return {name: objects("extract", "--", name)[0]["text"] for name in names()}


def alphabet():
    return objects("info")[0]["alphabet"]


def count(pattern):
    return int(query("count", "--", pattern).split(b"\t")[-1])


def hits(*arguments, **options):
    """The start and the name of each hit."""
    return [(row[1], row[3]) for row in rows("locate", *arguments, **options)]
