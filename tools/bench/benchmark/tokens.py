"""A text as 16-bit tokens: size, build time and n-gram counts."""

import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .corpora import Corpus
from .job import Job
from .results import micros, number
from .rivals import require_equal, rows
from .system import cached, run, seconds_of, size_of

SEPARATOR = 65535
RARE_WORD = 65534
DOCUMENT_TOKENS = 1000
NGRAMS = 200_000


def token_file(corpus: Corpus) -> Path:
    """Each word and each punctuation mark is a token, numbered by its frequency."""
    def make(path: Path) -> None:
        words = re.findall(rb"\w+|[^\w\s]", corpus.flat.read_bytes())
        ids = {word: rank for rank, (word, _) in enumerate(Counter(words).most_common(RARE_WORD))}
        stream = np.array([ids.get(word, RARE_WORD) for word in words], dtype="<u2")
        documents = stream[:len(stream) // DOCUMENT_TOKENS * DOCUMENT_TOKENS].reshape(-1, DOCUMENT_TOKENS)
        np.column_stack((documents, np.full(len(documents), SEPARATOR))).astype("<u2").tofile(path)

    return cached(corpus.home / "tokens.u16", make)


def _ngram_file(corpus: Corpus, length: int, count: int) -> Path:
    def make(path: Path) -> None:
        documents = np.fromfile(token_file(corpus), dtype="<u2").reshape(-1, DOCUMENT_TOKENS + 1)
        generator = random.Random(length)
        with path.open("w") as out:
            for _ in range(count):
                start = generator.randrange(DOCUMENT_TOKENS - length + 1)
                document = documents[generator.randrange(len(documents))]
                print(*document[start:start + length].tolist(), file=out)

    return cached(corpus.home / "ngrams" / f"{count}x{length}.txt", make)


def build_token_index(job: Job, index: Path) -> float:
    return seconds_of([job.space.program("idxbuild"), "--threads", 1, "--format", "u16",
                       "--separator", SEPARATOR, "-o", index, token_file(job.corpus)])


def _scan(corpus: Corpus, ngrams: list[str]) -> Iterator[tuple[int, int, str]]:
    """The document and position of every occurrence, by brute force."""
    stream = np.fromfile(token_file(corpus), dtype="<u2")
    for ngram in ngrams:
        ids = [int(word) for word in ngram.split()]
        places = np.flatnonzero(stream[:len(stream) - len(ids)] == ids[0])
        for offset, token in enumerate(ids[1:], 1):
            places = places[stream[places + offset] == token]
        for place in places.tolist():
            document, position = divmod(place, DOCUMENT_TOKENS + 1)
            yield document, position, ngram


def check_ngrams(job: Job, index: Path, length: int) -> int:
    """Compares count and locate with a scan."""
    file = _ngram_file(job.corpus, length, 20)
    ngrams = file.read_text().splitlines()
    expected = list(_scan(job.corpus, ngrams))
    numbers = {row[0]: place for place, row in enumerate(rows(job.space.idxquery("list", index)))}
    counted = run(job.space.idxquery("count", index, "-f", file)).splitlines()
    totals = Counter(hit[2] for hit in expected)
    require_equal("count and a scan of the tokens", counted,
                  (f"{ngram}\t{totals[ngram] // ngrams.count(ngram)}" for ngram in ngrams))
    located = rows(job.space.idxquery("locate", index, "-f", file))
    return require_equal("locate and a scan of the tokens",
                         ((numbers[row[0]], int(row[1]), row[3]) for row in located), expected)


def tokens(job: Job) -> None:
    """a tokenised text: size, build time and n-gram counts"""
    count = token_file(job.corpus).stat().st_size // 2 // (DOCUMENT_TOKENS + 1) * DOCUMENT_TOKENS
    with job.trial_index() as index:
        seconds = build_token_index(job, index)
        row = {"Million tokens": number(count / 1e6), "Build, s": number(seconds),
               "Bytes a token": number(job.figure("token size", size_of(index) / count))}
        for length in (2, 5, 13, 50):
            check_ngrams(job, index, length)
            command = job.space.idxquery("count", index, "-f", _ngram_file(job.corpus, length, NGRAMS))
            row[f"{length}-gram"] = micros(job.seconds_of(command) / NGRAMS)
    job.row("tokens", row)
