"""The manual pages and docs/cli.md name exactly the flags and commands that --help does."""

import re

import pytest

from harness import ROOT, run


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


def helps(tool):
    """Each help of a tool, by its command."""
    top = run(tool, "--help").stdout.decode()
    listed = top.partition("Commands:\n")[2].partition("\n\n")[0]
    commands = [line.split()[0] for line in listed.splitlines()]
    return {"": top, **{name: run(tool, name, "--help").stdout.decode() for name in commands}}


@pytest.mark.parametrize("tool", ["idxbuild", "idxquery"])
def test_the_manual_page_agrees_with_the_help(tool):
    page = (ROOT / "tools" / tool / f"{tool}.1").read_text().replace("\\-", "-")
    texts = helps(tool)
    entries = "\n".join(re.findall(r"^\.TP\n(.*)", page, re.MULTILINE))
    assert flags_in(entries) == flags_in("".join(texts.values()))
    assert set(re.findall(r"^\.SS (\w+)$", page, re.MULTILINE)) == set(texts) - {""}
    for text in texts.values():
        assert "\nExamples:\n" in text and max(map(len, text.splitlines())) <= 80


def test_the_reference_agrees_with_the_help():
    reference = (ROOT / "docs" / "cli.md").read_text()
    texts = [*helps("idxbuild").values(), *helps("idxquery").values()]
    assert flags_in(reference) == flags_in("".join(texts))
