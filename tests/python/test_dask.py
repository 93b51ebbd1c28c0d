"""A real scheduler with two worker processes on loopback, against the local index."""

import contextlib
import fcntl
import os
import random
import signal
import threading
import time

import dask
import pytest
from distributed import Client, LocalCluster

import sparsix
import sparsix.dask


@contextlib.contextmanager
def started(folder, workers, memory_limit):
    with dask.config.set({"temporary-directory": str(folder)}):
        # Even with no dashboard the scheduler serves HTTP, by default on a fixed port.
        cluster = LocalCluster(n_workers=workers, threads_per_worker=1, memory_limit=memory_limit,
                               host="127.0.0.1", dashboard_address=None,
                               scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})
        with cluster, Client(cluster) as client:
            yield client


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with started(tmp_path_factory.mktemp("dask"), 2, "2GiB") as client:
        yield client


@pytest.fixture
def corpus(records, tmp_path):
    folder = tmp_path / "corpus"
    (folder / "deeper").mkdir(parents=True)
    for number in range(0, len(records), 4):
        name = f"{'deeper/' * (number % 3 == 0)}{number:02}.fa"
        (folder / name).write_text("".join(f">{name}\n{text}\n" for name, text in records[number:number + 4]))
    (folder / "00-empty.fa").touch()
    (folder / "link.fa").symlink_to("04.fa")
    (tmp_path / "outside.fa").write_text(">outside\nGATTACAGATTACA\n")
    (folder / "outside.fa").symlink_to("../outside.fa")
    return folder


def contents(path):
    index = sparsix.Index(path, verify=True)
    return [(index.document_name(number), index.extract(number)) for number in range(index.document_count)]


def local_contents(inputs, tmp_path, **options):
    sparsix.build(inputs, tmp_path / "local.idx", **options)
    return contents(tmp_path / "local.idx")


def kill_a_worker_in(client, owner, method, marker, workers=2, others_too=False):
    """The first worker to call `method` gets SIGKILL, in the middle of its task, and leaves its id."""
    def arm():
        original = getattr(getattr(sparsix, owner), method)

        def deadly(*arguments, **options):
            try:
                with open(marker, "x") as file:
                    file.write(str(os.getpid()))
            except FileExistsError:
                return original(*arguments, **options)
            for victim in [*(pids - {os.getpid()} if others_too else []), os.getpid()]:
                os.kill(victim, signal.SIGKILL)
        setattr(getattr(sparsix, owner), method, deadly)

    deadline = time.monotonic() + 60
    while len(client.nthreads()) < workers and time.monotonic() < deadline:
        time.sleep(0.05)
    pids = set(client.run(os.getpid).values())
    client.run(arm)
    return pids


@pytest.mark.parametrize("options", [
    {}, {"both_strands": True, "limit": 3}, {"mismatches": 1, "limit": 1}, {"limit": 0},
    {"iupac": True, "limit": 50}])
def test_searches_equal_the_local_ones(client, dna, patterns, options):
    cluster = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=20)
    rules = {name: value for name, value in options.items() if name != "limit"}
    assert cluster.count_batch(patterns, **rules).tolist() == dna.count_batch(patterns, **rules).tolist()
    assert cluster.locate_batch(patterns, **options) == dna.locate_batch(patterns, **options)
    assert cluster.documents_batch(patterns, **options) == dna.documents_batch(patterns, **options)
    together = ["ACG", "TT"] * 11 + ["GGA"]
    assert cluster.documents_with_all(together, **options) == dna.documents_with_all(together, **options)


@pytest.mark.parametrize("options", [
    {}, {"min_length": 1, "limit": None}, {"min_length": 5, "both_strands": True, "limit": 2},
    {"min_length": 4, "limit": 0}, {"min_length": 1000}])
def test_matches_equal_the_local_ones(client, dna, patterns, options):
    queries = patterns + ["".join(patterns), patterns[0][::-1]]
    cluster = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=30)
    assert cluster.matches_batch(queries, **options) == dna.matches_batch(queries, **options)


def test_mems_equal_the_local_ones(client, dna, patterns):
    cluster, options = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=30), {"min_length": 6}
    local = dna.mems_batch(patterns, both_strands=True, **options)
    assert cluster.mems_batch(patterns, both_strands=True, max_hits=len(local.rows), **options) == local
    with pytest.raises(sparsix.TooManyHitsError):
        cluster.mems_batch(patterns, both_strands=True, max_hits=len(local.rows) - 1, **options)
    with pytest.raises(sparsix.UsageError, match="on_progress"):
        cluster.mems_batch(patterns, on_progress=print)


@pytest.mark.parametrize("options", [dict(edits=2, pam="N"), dict(edits=3, best=True, both_strands=True),
                                     dict(mismatches=2, best=True)])
def test_near_searches_equal_the_local_ones(client, dna, patterns, options):
    cluster = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=30)
    for query in "count_batch", "count_by_distance":
        assert getattr(cluster, query)(patterns, **options).tolist() == getattr(dna, query)(
            patterns, **options).tolist()
    for query, some in ("align_batch", patterns), ("documents_batch", patterns), (
            "documents_with_all", [patterns[1][:9], patterns[1][5:18]]):
        expected = getattr(dna, query)(some, limit=5, **options)
        assert len(expected.rows) > 0 and getattr(cluster, query)(some, limit=5, **options) == expected


@pytest.mark.parametrize("options", [{}, {"backoff": True}, {"backoff": True, "limit": 1, "max_hits": 47}])
def test_next_letters_equal_the_local_ones(client, dna, patterns, options):
    contexts = patterns + ["", "A", "GT", patterns[0][::-1]]
    cluster = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=30)
    assert cluster.next_batch(contexts, **options) == dna.next_batch(contexts, **options)
    assert cluster.next_batch([], **options) == dna.next_batch([], **options)
    with pytest.raises(sparsix.TooManyHitsError):
        cluster.next_batch(contexts, **{**options, "max_hits": 20})


def test_empty_and_wrong_batches(client, dna):
    cluster = sparsix.dask.ClusterIndex(client, dna.path)
    assert cluster.count_batch([]).tolist() == []
    assert cluster.locate_batch([]) == dna.locate_batch([])
    assert cluster.matches_batch([]) == dna.matches_batch([])
    with pytest.raises(sparsix.UsageError, match="empty"):
        cluster.count_batch(["A", ""])


@pytest.mark.parametrize("query", ["locate_batch", "documents_batch", "matches_batch"])
def test_max_hits_counts_the_rows_of_all_chunks_and_shards(client, dna, query):
    cluster, batch = sparsix.dask.ClusterIndex(client, dna.path, chunk_size=2), ["ACG"] * 3
    options = {"limit": 4, **({"min_length": 3} if query == "matches_batch" else {})}
    rows = 15 if query == "matches_batch" else 12
    assert getattr(cluster, query)(batch, max_hits=rows, **options) == getattr(dna, query)(batch, **options)
    with pytest.raises(sparsix.TooManyHitsError):
        getattr(cluster, query)(batch, max_hits=rows - 1, **options)


def test_a_query_that_is_given_up_frees_the_workers(client, make, path):
    make({"a": "a" * 200_000, "b": "a" * 200_000}, shard_size=200_000)
    cluster, endless = sparsix.dask.ClusterIndex(client, path, chunk_size=50_000), ["a" * 9] * 100_000
    with pytest.raises(sparsix.TimeoutError):
        cluster.count_batch(endless, mismatches=8, timeout=1)
    stop = sparsix.StopToken()
    threading.Timer(1, stop.stop).start()
    with pytest.raises(sparsix.CancelledError):
        cluster.count_batch(endless, mismatches=8, stop=stop)
    assert cluster.count_batch(["a"], timeout=60).tolist() == [400_000]


def test_a_rebuilt_index_never_gives_other_answers(client, make, path):
    make({"a": [1, 2], "b": [1]}, alphabet="u16", shard_size=4)
    cluster = sparsix.dask.ClusterIndex(client, path)
    assert cluster.count_batch([[1], [1, 2]]).tolist() == [2, 1]
    make({"a": [1, 1, 1]}, alphabet="u16")
    try:
        assert cluster.count_batch([[1]]).tolist() == [2]
    except (sparsix.IndexChangedError, FileNotFoundError):
        assert cluster.local.count([1]) == 2  # Dask moved the task to a worker that had not mapped the shard.


def test_build_and_append(client, corpus, path, tmp_path):
    stale = tmp_path / f".{path.name}.parts-killed"
    busy = tmp_path / f".{path.name}.parts-running"
    for folder in stale, busy:
        folder.mkdir()
        (folder / "lock").touch()
    with open(busy / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        report = sparsix.dask.build(client, corpus, path, parts=3, format="fasta", block_length=5)
    assert (report.shards, report.files, report.formats) == (3, 9, ["fasta"])
    assert list(tmp_path.glob(".*")) == [busy]
    expected = local_contents(corpus, tmp_path)
    assert contents(path) == expected

    (tmp_path / "more.fa").write_text(">more\nMKVLHEEL\n")
    assert sparsix.dask.build(client, tmp_path / "more.fa", path, append=True).shards == 4
    assert contents(path) == expected + [("more", b"MKVLHEEL")]


def test_a_directory_keeps_its_meaning(client, tmp_path, path):
    (tmp_path / "tree").mkdir()
    for name in "ab":
        (tmp_path / "tree" / name).write_text(">not a record\nACGT\n")
    with pytest.warns(sparsix.InputWarning, match="looks like fasta"):
        sparsix.dask.build(client, tmp_path / "tree", path)
    assert contents(path) == local_contents(tmp_path / "tree", tmp_path, on_warning=len)


def test_a_failed_build_leaves_the_old_index(client, corpus, make, path, tmp_path):
    make({"old": "text"})
    (tmp_path / "bad.fq").write_text("@r\nAC\n+\nII\n@s\n")
    with pytest.raises(sparsix.InputError, match="bad.fq"):
        sparsix.dask.build(client, [corpus, tmp_path / "bad.fq"], path)
    with pytest.raises(FileNotFoundError, match="absent"):
        sparsix.dask.build(client, [corpus, tmp_path / "absent"], path)
    with pytest.raises(sparsix.UsageError, match="outside the input"):
        sparsix.dask.build(client, corpus, corpus / "inner.idx")
    assert contents(path) == [("old", b"text")]
    assert list(tmp_path.glob(".*")) == []


def test_a_worker_killed_during_a_build(client, corpus, path, tmp_path):
    workers = kill_a_worker_in(client, "Builder", "finish", tmp_path / "killed")
    assert sparsix.dask.build(client, corpus, path, parts=4, format="fasta").shards == 4
    assert int((tmp_path / "killed").read_text()) in workers
    assert contents(path) == local_contents(corpus, tmp_path)
    assert list(tmp_path.glob(".*")) == []


def test_a_worker_killed_during_a_query(client, records, patterns, make, path, tmp_path):
    index = make(records, alphabet="dna", shard_size=400)
    cluster = sparsix.dask.ClusterIndex(client, path, chunk_size=10)
    workers = kill_a_worker_in(client, "Index", "locate_batch", tmp_path / "killed")
    assert cluster.locate_batch(patterns) == index.locate_batch(patterns)
    assert int((tmp_path / "killed").read_text()) in workers
    assert cluster.matches_batch(patterns, min_length=6) == index.matches_batch(patterns, min_length=6)


@pytest.mark.parametrize("format", ["auto", "fasta"])
def test_options_for_reading_are_used_and_remembered(client, corpus, tmp_path, format):
    (corpus / "README").write_text("no sequence")
    (tmp_path / "list").write_text(f"{corpus}\n")
    options = dict(format=format, include="*.fa", exclude=["deeper", "none"], qualify_names=True)
    said = []
    sparsix.dask.build(client, [], tmp_path / "x.idx", files_from=tmp_path / "list", on_warning=said.append,
                       **options)
    assert [line.partition(":")[0] for line in said] == ["exclude=none applies to no input"]
    expected = local_contents(corpus, tmp_path, on_warning=said.append, **options)
    assert contents(tmp_path / "x.idx") == expected
    sparsix.dask.build(client, corpus, tmp_path / "x.idx", append=True, on_warning=said.append)
    assert contents(tmp_path / "x.idx") == expected * 2


def test_regular_expressions_give_the_local_rows(client, dna, records, make):
    assert sparsix.dask.ClusterIndex(client, dna.path).locate_regex("A[CG]+T", both_strands=True) \
        == dna.locate_regex("A[CG]+T", both_strands=True) != []
    local = make([(name, text.replace("N", "\n")) for name, text in records], shard_size=400)
    cluster = sparsix.dask.ClusterIndex(client, local.path)
    for options in {}, {"after": 1, "limit": 30}, {"globs": "r1*", "max_count": 1}:
        assert cluster.grep(["GG.C", "^T"], **options) == local.grep(["GG.C", "^T"], **options) != []
        assert cluster.grep_documents("GG.C", **options) == local.grep_documents("GG.C", **options)
    assert list(cluster.count_batch(["gat"], ignore_case=True)) == [local.count("GAT")]
    with pytest.raises(sparsix.TooManyHitsError):
        cluster.grep("A", max_hits=len(local.grep("A")) - 1)
    with pytest.raises(sparsix.UsageError):
        cluster.grep("(")


def test_every_worker_killed(client, corpus, patterns, path, tmp_path):
    kill_a_worker_in(client, "Builder", "finish", tmp_path / "in a build", others_too=True)
    sparsix.dask.build(client, corpus, path, parts=4, format="fasta")
    assert contents(path) == local_contents(corpus, tmp_path)
    kill_a_worker_in(client, "Index", "locate_batch", tmp_path / "in a query", others_too=True)
    with sparsix.dask.ClusterIndex(client, path, chunk_size=10) as cluster:
        assert cluster.locate_batch(patterns, timeout=120) == cluster.local.locate_batch(patterns)
    assert len(list(tmp_path.glob("in a *"))) == 2


def test_changes_reach_the_workers(client, corpus, patterns, path, tmp_path):
    assert sparsix.dask.build(client, corpus, path, update=True).added_documents == 27
    for file in path.iterdir():
        file.chmod(0o600)
    sparsix.delete_documents(path, ["r3", "r11"])
    (tmp_path / "more.fa").write_text(">more\nGATTACA\n")
    for repeated in False, True:
        report = sparsix.dask.build(client, tmp_path / "more.fa", path, append=True, batch="more")
        assert (report.documents, report.repeated_batch) == (26, repeated)
    assert sparsix.dask.build(client, corpus / "00-empty.fa", path, append=True).unchanged
    assert {file.stat().st_mode & 0o777 for file in path.iterdir()} == {0o600}
    with sparsix.dask.ClusterIndex(client, path) as cluster:
        assert cluster.local.info().deleted_documents == 2
        assert cluster.count_batch(patterns).tolist() == cluster.local.count_batch(patterns).tolist()
        assert cluster.locate_batch(patterns) == cluster.local.locate_batch(patterns)
        matches = cluster.matches_batch(patterns, min_length=5)
        assert matches == cluster.local.matches_batch(patterns, min_length=5)


def test_the_only_worker_is_killed_and_has_less_memory_than_the_index(make, path, tmp_path):
    text = random.Random(1).randbytes(2_000_000)
    part = make({"a": text}, block_length=1)
    copies = (400 << 20) // part.info().bytes
    sparsix.join([path] * copies, tmp_path / "large.idx", on_warning=len)
    patterns = [text[start:start + 12] for start in range(0, len(text) - 12, 1000)]
    with started(tmp_path, 1, "300MiB") as client:
        with sparsix.dask.ClusterIndex(client, tmp_path / "large.idx") as cluster:
            cluster.count_batch(patterns[:1])
            os.kill(*client.run(os.getpid).values(), signal.SIGKILL)
            assert cluster.count_batch(patterns[:1], timeout=120).tolist() == [copies]
            worker = client.run(os.getpid)
            assert cluster.count_batch(patterns, timeout=120).tolist() == [copies] * len(patterns)
            with pytest.raises(sparsix.TooManyHitsError):
                cluster.locate_batch([text[:1]], max_hits=5)
            assert client.run(os.getpid) == worker
