"""Building from files and memory, and what happens when it fails."""

import errno
import gzip
import os
import pickle
import signal
import subprocess
import sys

import pytest

import sparsix


def test_files(tmp_path):
    fasta, output = tmp_path / "caf\udce9.fa.gz", tmp_path / "\udcff.idx"
    fasta.write_bytes(gzip.compress(b">a\nGATTACA\n>b\nTTAC\n"))
    for inputs in fasta, str(fasta), [bytes(fasta)], tmp_path.glob("*.gz"):
        report = sparsix.build(inputs, output, block_length=3)
        assert (report.alphabet, report.block_length, report.documents, report.letters) == ("dna", 3, 2, 11)
        assert (report.files, report.formats, report.compressions) == (1, ["fasta"], ["gzip"])
    index = sparsix.Index(output, prefault=True, verify=True)
    assert index.path == output and index.count("ttac") == 2


def test_warnings_point_at_the_caller(tmp_path, path):
    source = tmp_path / "in.jsonl"
    source.write_text('{"id": "x", "body": "Hello"}\n7\n')
    options = dict(text_field="body", name_field="id", ignore_case=True)
    with pytest.raises(sparsix.InputError, match="line 2"):
        sparsix.build(source, path, **options)
    with pytest.warns(sparsix.InputWarning, match="line 2") as caught:
        assert sparsix.build(source, path, skip_bad=True, **options).skipped_records == 1
    assert caught[0].filename == __file__
    assert sparsix.Index(path).documents("hELLO") == [(0, 1)]


def test_append_and_join(make, path, tmp_path):
    make({"a": [1, 2, 3]}, alphabet="u16")
    assert make({"b": [2, 3]}, append=True).count([2, 3]) == 2
    sparsix.build_documents({"c": [3]}, tmp_path / "c.idx", alphabet="u16")
    assert sparsix.join([tmp_path / "c.idx", path], tmp_path / "all.idx").shards == 3
    assert [hit[:2] for hit in sparsix.Index(tmp_path / "all.idx").locate([3])] == [(0, 0), (1, 2), (2, 1)]


def test_with_block_finishes_or_abandons(path, tmp_path):
    with sparsix.Builder(path) as builder:
        builder.add("a", "old")
    with pytest.raises(sparsix.UsageError, match="finished"):
        builder.add("b", "late")
    with pytest.raises(KeyError), sparsix.Builder(path) as builder:
        builder.add("a", "new")
        raise KeyError
    assert sparsix.Index(path).extract("a") == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_progress_can_cancel_but_not_reenter(path, tmp_path):
    seen = []
    sparsix.build_documents({"a": "old"}, path, on_progress=seen.append)
    assert seen and all(progress.phase for progress in seen)
    armed = []
    with pytest.raises(sparsix.UsageError, match="own callback"):
        with sparsix.Builder(path, on_progress=lambda _: armed and builder.abandon()) as builder:
            builder.add("a", "new")
            armed.append(True)
    assert sparsix.Index(path).extract("a") == b"old"


def test_ctrl_c_during_a_build(make, path, tmp_path):
    make({"a": "old"})
    script = ("import signal, sparsix, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
              "sparsix.build('-', sys.argv[1])")
    with subprocess.Popen([sys.executable, "-c", script, path], stdin=subprocess.PIPE,
                          stderr=subprocess.PIPE) as child:
        child.stdin.write(b"more than a pipe holds\n" * 50_000)  # So the child is inside the library.
        child.stdin.flush()
        child.send_signal(signal.SIGINT)
        child.wait(60)
        assert child.stderr.read().endswith(b"KeyboardInterrupt\n")
    assert sparsix.Index(path).extract("a") == b"old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("options, error, words", [
    ({"block_size": 3}, TypeError, "block_size"),
    ({"memory": "lots"}, sparsix.UsageError, "memory cannot be 'lots'"),
    ({"alphabet": "rna"}, sparsix.UsageError, "rna"),
    ({"block_length": 99}, sparsix.UsageError, "99"),
])
def test_wrong_options(path, options, error, words):
    with pytest.raises(error, match=words):
        sparsix.Builder(path, **options)


def test_wrong_arguments(path):
    with pytest.raises(TypeError, match="pair"):
        sparsix.build_documents(["ab"], path)
    with pytest.raises(sparsix.UsageError, match="zero byte"):
        sparsix.Index(f"{path}\0other")


def test_errors_are_pythons_and_survive_pickling(make, path, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent") as missing:
        sparsix.Index(tmp_path / "absent\udcff")
    make({"a": "abc"})
    os.truncate(path, path.stat().st_size - 1)
    with pytest.raises(sparsix.FormatError) as cut:
        sparsix.Index(path)
    missing, cut = pickle.loads(pickle.dumps((missing.value, cut.value)))
    assert isinstance(missing, sparsix.IoError) and missing.errno == errno.ENOENT
    assert cut.kind == "truncated" and str(path) in str(cut)
