"""timeout, stop, max_hits and Ctrl-C."""

import gc
import inspect
import itertools
import pickle
import signal
import sys
import threading
import typing

import numpy as np
import pytest

import sparsix


def ignore(*_):
    pass


QUERIES = {
    "count": ["A"], "locate": ["A"], "documents": ["A"], "matches": ["A"], "count_batch": [["A"]],
    "locate_batch": [["A"]], "documents_batch": [["A"]], "documents_with_all": [["A"]],
    "matches_batch": [["A"]], "locate_each": [["A"], ignore], "locate_unordered": ["A", ignore],
    "repeats": [20], "repeats_each": [20, ignore], "mems": ["A"], "mems_batch": [["A"]],
    "mems_each": [["A"], ignore], "extract": [0]}


def ask(index, query, **options):
    return getattr(index, query)(*QUERIES[query], **options)


@pytest.mark.parametrize("query", QUERIES)
def test_every_query_takes_limits(dna, query):
    stop, expected = sparsix.StopToken(), ask(dna, query)
    with pytest.raises(sparsix.TimeoutError) as caught:
        ask(dna, query, timeout=0)
    assert isinstance(caught.value, sparsix.LimitError) and isinstance(caught.value, TimeoutError)
    assert type(pickle.loads(pickle.dumps(caught.value))) is sparsix.TimeoutError
    for timeout in None, 1000, float("inf"):
        assert ask(dna, query, timeout=timeout, max_hits=10 ** 6, stop=stop) == expected
    assert not stop.stopped
    stop.stop()
    with pytest.raises(sparsix.CancelledError):
        ask(dna, query, stop=stop)
    assert stop.stopped and ask(dna, query) == expected
    method = getattr(sparsix.Index, query)
    assert {"timeout", "max_hits", "stop"} <= inspect.signature(method).parameters.keys()
    assert "return" in typing.get_type_hints(method)


@pytest.mark.parametrize("options", [
    {"timeout": -1}, {"timeout": float("nan")}, {"timeout": "1"}, {"max_hits": -1},
    {"stop": threading.Event()}])
def test_wrong_limits_are_named(dna, options):
    with pytest.raises(sparsix.UsageError, match=next(iter(options))):
        dna.locate("A", **options)


@pytest.mark.parametrize("query, option", [
    ("count", "limit"), ("locate", "threads"), ("matches", "mismatches")])
def test_an_option_of_another_query_is_refused(dna, query, option):
    with pytest.raises(TypeError, match=option):
        ask(dna, query, **{option: 1})


@pytest.mark.parametrize("query", ["locate", "documents", "locate_batch", "documents_with_all"])
def test_max_hits_refuses_and_never_shortens(dna, query):
    whole = ask(dna, query)
    rows = len(getattr(whole, "rows", whole))
    assert ask(dna, query, max_hits=rows) == whole
    if query != "documents_with_all":  # It must hold all documents before it can tell the first.
        assert ask(dna, query, max_hits=2, limit=2) == ask(dna, query, limit=2)
    with pytest.raises(sparsix.TooManyHitsError):
        ask(dna, query, max_hits=rows - 1)


ENDLESS_ARRAY = np.broadcast_to(np.uint8(97), (10 ** 11, 1))
# Each would take hours, in another phase of the call.
ENDLESS = {
    "reading": lambda index, **limits: index.count_batch(itertools.repeat(b"a"), **limits),
    "searching": lambda index, **limits: index.count_batch(["a" * 9] * 10 ** 5, mismatches=8, **limits),
    "threads": lambda index, **limits: index.documents_batch(["a"] * 10 ** 5, threads=3, **limits),
    "streaming": lambda index, **limits: index.locate_each(["a"] * 10 ** 5, ignore, **limits),
    "an array": lambda index, **limits: index.count_batch(ENDLESS_ARRAY, **limits),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "run.idx"
    sparsix.build_documents({"run": "a" * 1_000_000}, path)
    return sparsix.Index(path)


@pytest.fixture
def ctrl_c():
    """Returns a function that has the handler of Ctrl-C run in so many seconds of this process's work."""
    before = signal.signal(signal.SIGPROF, signal.default_int_handler)
    yield lambda seconds: signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, before)


@pytest.mark.parametrize("phase", ENDLESS)
def test_an_endless_query_can_be_ended(run, ctrl_c, phase):
    with pytest.raises(sparsix.TimeoutError):
        ENDLESS[phase](run, timeout=0.03)
    stop = sparsix.StopToken()
    threading.Timer(0.03, stop.stop).start()
    with pytest.raises(sparsix.CancelledError):
        ENDLESS[phase](run, stop=stop)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c(0.03)
        ENDLESS[phase](run)
    assert run.count("aa") == 999_999


@pytest.mark.parametrize("call", [
    lambda index, stop: index.locate("a", stop=stop),
    lambda index, stop: index.matches("a", min_length=1, limit=None, stop=stop)], ids=["hits", "places"])
def test_making_the_rows_can_be_ended(run, call):
    """A signal handler can run only inside the call, and stops it once it sees rows being made."""
    def stop_among_rows(*_):
        if sys.getrefcount(sparsix.Hit) > before + 100:
            stop.stop()

    gc.collect()
    stop, before = sparsix.StopToken(), sys.getrefcount(sparsix.Hit)
    handler = signal.signal(signal.SIGPROF, stop_among_rows)
    signal.setitimer(signal.ITIMER_PROF, 0.001, 0.001)
    try:
        with pytest.raises(sparsix.CancelledError):
            call(run, stop)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
    for thread in threading.enumerate():
        if thread.name == "sparsix-free":
            thread.join()
    left = sys.getrefcount(sparsix.Hit) - before
    assert left == 0


def test_the_collector_knows_what_could_form_a_cycle(dna):
    matches = dna.matches("ACGT", min_length=1)
    assert all(map(gc.is_tracked, [matches, matches[0], matches[0].places, dna.locate("A")]))
