import random

import pytest

import sparsix


@pytest.fixture(scope="session")
def records():
    """DNA with repeats within and between records, so that shards share spans of every length."""
    rng = random.Random(1)
    common = "".join(rng.choices("ACGT", k=120))
    texts = []
    for _ in range(24):
        starts = (rng.randrange(100) for _ in range(3))
        texts.append("".join(common[start:start + rng.randrange(30)] + "".join(rng.choices("ACGTN", k=8))
                             for start in starts))
    return [(f"r{number}", text) for number, text in enumerate(texts + [common[:60], ""])]


@pytest.fixture(scope="session")
def patterns(records):
    """Pieces of the records, some across their ends, and a few that occur nowhere."""
    rng = random.Random(2)
    text = "".join(text for _, text in records)
    starts = (rng.randrange(len(text) - 50) for _ in range(40))
    return [text[start:start + rng.randrange(4, 50)] for start in starts] + ["ACGT", "C" * 30, "NNNN"]


@pytest.fixture(scope="session", params=[0, 400], ids=["file", "shards"])
def dna(request, records, tmp_path_factory):
    path = tmp_path_factory.mktemp("dna") / "dna.idx"
    report = sparsix.build_documents(records, path, alphabet="dna", shard_size=request.param)
    assert (report.shards > 2) == (request.param > 0)
    return sparsix.Index(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "test.idx"


@pytest.fixture
def make(path):
    """Publishes documents at `path`, and opens it."""
    def make(documents, **options):
        sparsix.build_documents(documents, path, **options)
        return sparsix.Index(path)
    return make
