"""Pages of the manual print what they show, when their blocks are run in turn in an empty folder.

A `console` block has commands after "$ ", each with its output, standard error included. An `sh` block has
commands that print nothing, and a `pycon` block is a doctest. A block after <!-- not run --> is passed over.
"""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^(<!-- not run.*?-->\n)?```(console|sh|pycon)\n((?s:.*?))^```", re.MULTILINE)
# The end of idxbuild's closing line depends on the machine, and on the sections of the day.
SIZE_AND_TIME = re.compile(r"[\d.]+ [KM]iB|[\d.]+ bytes a letter, [\d.]+ s")
# The pages index these files of the system, and show positions in them.
LICENCE_BYTES = {"Apache-2.0": 11358, "GPL-2": 18092, "GPL-3": 35149, "LGPL-2.1": 26530}


def blocks_of(page):
    return [(language, text) for skipped, language, text in BLOCK.findall(page) if not skipped]


def commands_of(language, text):
    if language == "sh":
        return [(text, "")]
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)


def output_of(command):
    path = f"{os.environ['SPARSIX_BIN']}:{os.environ['PATH']}"
    done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", command], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                          env={**os.environ, "PATH": path})
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def follow(page):
    names = {}
    for language, text in blocks_of(page):
        if language == "pycon":
            session = doctest.DocTestParser().get_doctest(text, names, "the page", None, 0)
            assert doctest.DocTestRunner(verbose=False).run(session, clear_globs=False).failed == 0
            names = session.globs
            continue
        commands = commands_of(language, text)
        assert commands, text
        for command, shown in commands:
            assert SIZE_AND_TIME.sub("", output_of(command)) == SIZE_AND_TIME.sub("", shown), command


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md", "docs/inexact.md", "docs/corpus.md"])
def test_a_page_shows_what_its_commands_print(name):
    sizes = {path.name: path.stat().st_size for path in Path("/usr/share/common-licenses").glob("*")}
    if not LICENCE_BYTES.items() <= sizes.items():
        pytest.skip("this system's licences are not those of Debian 12")
    [genome] = re.findall(r"```fasta\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.DOTALL)
    if "](library.md#c)" in (page := (ROOT / name).read_text("utf-8")):  # It uses the genome of that page.
        Path("genome.fa").write_text(genome)
        output_of("idxbuild -o genome.idx genome.fa")
    assert blocks_of(page)
    follow(page)


@pytest.mark.parametrize("block", ["console\n$ echo 1\n2\n", "console\n$ echo 1\n", "sh\nfalse\ntrue\n",
                                   "pycon\n>>> 1\n2\n"])
def test_a_page_that_is_wrong_fails(block):
    with pytest.raises(AssertionError):
        follow(f"```{block}```\n")


def test_every_block_is_closed_before_the_next_opens():
    for page in ROOT / "README.md", *(ROOT / "docs").glob("*.md"):
        fences = re.findall(r"^ *```(.*)", page.read_text("utf-8"), re.MULTILINE)
        assert len(fences) % 2 == 0 and not any(fences[1::2]), page.name
