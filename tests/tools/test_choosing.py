"""Which files are read: globs, git's rules, lists and archives; and what an index remembers of it."""

import gzip
import os
import random
import subprocess
import zipfile
from pathlib import Path

import pytest

from advice import documents, flags_from, make, names, quietly, warning_of, warnings_of
from harness import INDEX, error, needs, objects, run, write
from samples import tar, zipped

TREE = ["a.c", "a.h", "b.txt", "lib/c.c", "lib/deep/d.c", "lib/deep/e.txt", "test/lib/f.c"]


def refusal(*arguments, **options):
    return error("idxbuild", "-o", INDEX, *arguments, **options)


def chosen(*arguments, **options):
    assert warnings_of(*arguments, **options) == []
    return names()


@pytest.mark.parametrize("flags, stems", [("--include *.c", "a c d f"),
                                          ("--include *.h --include *.txt", "a b e"),
                                          ("--include *.{h,txt}", "a b e"), ("--exclude lib", "a a b"),
                                          ("--exclude /lib", "a a b f"),
                                          ("--exclude deep/ --include *.c", "a c f"),
                                          ("--include lib/*.c", "c"), ("--include lib/**/*.c", "c d"),
                                          ("--include **/lib/*", "c f"), ("--include lib/deep", "d e"),
                                          ("--include ./[ab].?", "a a"), ("--exclude src/lib/*", "a a b f"),
                                          ("--include *.c --exclude test --exclude a.*", "c d")])
def test_globs_choose_alike_in_directories_and_archives(flags, stems):
    make({f"d/src/{name}": "x" for name in TREE})
    os.chdir("d")
    assert [Path(name).stem for name in chosen(*flags.split(), "src")] == stems.split()
    Path("src").rename("unpacked")
    write("src", tar({name: b"x" for name in TREE}))
    assert [Path(name).stem for name in chosen(*flags.split(), "--unpack", "src")] == stems.split()


def test_globs_leave_named_files_alone_and_see_links_by_their_own_names():
    make({"d/blobs/1f3a": ">c\nACGT\n", "n.txt": "x"})
    Path("d/g.fa").symlink_to("blobs/1f3a")
    assert chosen("--include", "*.fa", "d") == ["c"]
    assert "applies to no input" in warning_of("--exclude", "*.txt", "n.txt") and names() == ["n.txt"]


def git(*arguments):
    return subprocess.run(["git", "-C", "r", *arguments], check=True, capture_output=True).stdout.decode()


@pytest.fixture
def checkout(monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").absolute()))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    Path("r").mkdir()
    git("init")


RULES = [
    "*.o", "!a.o", "/a.c", "x/", "!x/", "y", "!y", "x/*.c", "**/y/b.o", "x/**", "!*.c", "*", "!*/", "# a.c",
    "[ab].log", "!b.log", "y/x", "!/x/a.c", "a.o  ", "\\#c"
]


@needs("git")
@pytest.mark.parametrize("seed", range(12))
def test_what_git_ignores_is_left_out(checkout, seed):
    chance = random.Random(seed)
    folders = ["", "x/", "y/", "x/y/", "y/x/", "x/y/x/"]
    files = [folder + name for folder in folders for name in ("a.c", "a.o", "b.o", "b.log", "#c")]
    make({f"r/{name}": "x" for name in files})
    git("add", "x/b.o", *chance.sample(files, 3))
    for rules in ["home/.config/git/ignore", "r/.git/info/exclude"] + [f"r/{at}.gitignore" for at in folders]:
        some = chance.sample(RULES, chance.randrange(4))
        write(rules, "".join(rule + chance.choice(["\n", "\r\n"]) for rule in some))
    listed = sorted(f"r/{name}" for name in git("ls-files", "-co", "--exclude-standard").splitlines())
    assert sorted(chosen("--gitignore", "r")) == listed
    if "r/x/a.c" in listed and "x/a.c" not in git("ls-files"):  # So r/x is not ignored itself.
        assert sorted(chosen("--gitignore", "r/x")) == [name for name in listed if name.startswith("r/x/")]


@needs("git")
def test_a_checkout_is_told_of_gitignore(checkout):
    make({
        "r/.gitignore": "\ufeff*.o\n",
        "r/a.c": "x",
        "r/a.o": "x",
        "r/b.tmp": "x",
        "r/sub/b.o": "x",
        "mine": "*.tmp"
    })
    git("config", "core.excludesFile", str(Path("mine").absolute()))
    git("init", "sub")
    message = warning_of("r")
    assert "r/.git: " in message and "r/.git/HEAD" in names()
    assert chosen(*flags_from(message, "--gitignore"), "r") == ["r/.gitignore", "r/a.c", "r/sub/b.o"]


def test_rules_need_no_checkout():
    make({"d/.gitignore": "*.o\n", "d/a.o": "x", "d/s/.gitignore": "!b.o\n.gitignore", "d/s/b.o": "x"})
    assert chosen("--gitignore", "d") == ["d/.gitignore", "d/s/b.o"]
    make({"all/.gitignore": "/*", "all/a": "x"})
    assert "all: git's rules ignore all its files" in warning_of("--gitignore", "d", "all")
    write("d/.git/HEAD", "not a repository")
    assert chosen("--gitignore", "d") == ["d/.gitignore", "d/s/b.o"]


@pytest.mark.parametrize("listing", [
    b"a b \n-\n", b"a b\0-\0", b"\xef\xbb\xbfa b\r\n\r\n-", "a b\r\n-\r\n".encode("utf-16")
])
def test_lists_of_inputs(listing):
    make({"a b": "1", "-": "2", "first": "3"})
    assert chosen("--files-from", write("list", listing), "first") == ["first", "a b", "./-"]
    assert chosen("--files-from", "-", stdin=listing) == ["a b", "./-"]


def test_lists_from_find_and_bad_lists():
    make({"d/s/a\nb": "1", "d/z": "2"})
    assert chosen("--files-from", "-", stdin=b"d\0d/s\0d/s/a\nb\0d/z\0") == ["d/s/a\nb", "d/z"]
    assert "gone: cannot read" in refusal("--files-from", "gone")
    assert "gone: cannot read" in refusal("--files-from", "-", stdin=b"d/z\ngone\n")
    assert "nothing to index" in refusal("--files-from", "-")
    assert "only once" in refusal("--files-from", "-", "-", status=2)


MEMBERS = {
    "./d/é.txt": b"text",
    "d/r.jsonl.gz": gzip.compress(b'{"text":"record"}\n'),
    "d/._r": b"\0\5\x16\7",
    "long" * 40: bytes(range(97, 123)) * 30_000,
    "fake": b"\x1f\x8b\x08\0" + b"\xff" * 20
}


@pytest.mark.parametrize("name, archive", [("a.tar", tar), ("a.tar.gz", lambda members: tar(members, "w:gz")),
                                           ("a.txz", lambda members: tar(members, "w:xz")), ("a.zip", zipped),
                                           ("a", lambda members: zipped(members, zipfile.ZIP_STORED))])
def test_members_are_read_as_files(name, archive):
    content = archive(MEMBERS)
    write(f"in/{name}", content)
    advice = flags_from(warning_of("in"), "--unpack")
    for path, shown in (f"in/{name}", f"in/{name}"), ("in", f"in/{name}"), ("-", "-"):
        assert "fake: taken byte for byte" in warnings_of(*advice, path, stdin=content)[0]
        assert [(row["document"], row["length"]) for row in objects("list")] == [
            (f"{shown}/d/é.txt", 4), (f"{shown}/d/r.jsonl.gz:1", 6), (f"{shown}/{'long' * 40}", 780_000),
            (f"{shown}/fake", 24)]
    assert len(chosen("--unpack", "--format", "raw", "in")) == 5
    assert sorted(os.listdir()) == ["in", INDEX]


def test_archives_within_archives():
    content = b"core"
    for depth in range(1, 6):
        content = (zipped if depth % 2 else tar)({"in.zip" if depth > 1 else "core.txt": content})
        write(f"{depth}", content)
    assert quietly("--unpack", "--include", "*.txt", "4") == {"4/in.zip/in.zip/in.zip/core.txt": "core"}
    assert "deeper than the limit of 4" in refusal("--unpack", "5")
    write("d/a.tar", tar({"a": b"1", "b": b"2"}) + tar({"c": b"3"}))
    assert chosen("--unpack", "--include", "*.tar", "--exclude", "b", "d") == ["d/a.tar/a", "d/a.tar/c"]


def test_damaged_archives():
    members = {"a": b"first", "b": random.Random(1).randbytes(200_000), "c": b"last"}
    packed, stored = tar(members, "w:gz"), zipped(members, zipfile.ZIP_STORED)
    for name, content in [("a.tar", tar(members)[:100_000]), ("a.tgz", packed[:100_000]),
                          ("a.zip", stored[:100_000]), ("a.tgz", packed[:-6] + bytes(6)),
                          ("a.zip", stored.replace(b"first", b"First"))]:
        assert name in refusal("--unpack", write(name, content))
    assert "skipped 1 file" in warnings_of("--unpack", "--skip-bad",
                                           "a.zip")[-1] and names() == ["a.zip/b", "a.zip/c"]
    assert "skipped 1 file" in warnings_of("--unpack", "--skip-bad", "a.tar")[-1] and names() == ["a.tar/a"]


def test_an_index_remembers_how_it_was_read():
    make({
        f"{day}/t.jsonl": b'{"id":"%s","text":"no","content":"caf\xe9","title":"t"}' % day.encode()
        for day in "abcde"
    })
    make({f"{day}/README": "x" for day in "abcde"})
    quietly("--text-field", "content", "--name-field", "id", "--encoding", "latin1", "--include", "*.jsonl",
            "a")
    assert quietly("--append", "b") == {"a": "café", "b": "café"}
    assert quietly("--append", "--text-field", "title", "c")["c"] == "t"
    assert quietly("--append", "--forget", "name-field", "d/t.jsonl")["d/t.jsonl:1"] == "t"
    message = refusal("--append", write("f.jsonl", '{"text":"plain"}'))
    assert "remembers --text-field title" in message
    assert quietly("--append", *flags_from(message, "--forget"), "f.jsonl")["f.jsonl:1"] == "plain"
    assert "does not know 'colour'" in refusal("--append", "--forget", "colour", "e", status=2)
    run("idxquery", "verify", INDEX, "--deep")


def test_a_remembered_format():
    quietly("--format", "u16", "--separator", 9, write("a", b"\1\1\t\0\2\2"))
    assert quietly("--append", write("b", b"\3\3\t\0\4\4"))["b:2"] == [0x404]
    assert quietly("--append", "--text-field", "ids", write("c.jsonl", '{"ids":[5]}'))["c.jsonl:1"] == [5]
    quietly("--format", "lines", write("a", "x\n"))
    advice = flags_from(warning_of("--append", write("g.fa", ">g\nAC\n")), "--forget")
    for flags in advice, ["--format", "auto"]:
        quietly("--format", "lines", "a")
        assert quietly("--append", *flags, "g.fa")["g"] == "AC"


def test_damage_to_what_is_remembered_is_found():
    quietly("--text-field", "content", write("a.jsonl", '{"content":"x"}'))
    whole = Path(INDEX).read_bytes()
    quietly("--text-field", "content", "--threads", 1, "a.jsonl")
    assert Path(INDEX).read_bytes() == whole
    write(INDEX, whole.replace(b"content", b"contend"))
    assert "section reading fails its checksum" in refusal("--append", "a.jsonl")
    assert documents() == {"a.jsonl:1": "x"}
