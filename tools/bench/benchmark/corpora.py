"""The texts: where each comes from, and its flat form for the peers."""

import gzip
import random
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .system import CACHE, ROOT, cached, files_of, run, scratch_beside

CODE_FOLDERS = ("fs", "net", "kernel", "mm", "include", "sound", "Documentation")
CLIFF_LETTERS = 20_000_000

DNA_LETTERS = bytes(dict(zip(b"ACGTUacgtu", b"ACGTTACGTT")).get(byte, ord("N")) for byte in range(256))


@dataclass(frozen=True)
class Corpus:
    name: str
    suffix: str
    make: Callable[[Path], object]

    @property
    def dna(self) -> bool:
        return self.suffix == ".fa"

    @property
    def separator(self) -> bytes:
        """What stands between documents in the flat text. No pattern holds it."""
        return b"N" if self.dna else b"\1"

    @property
    def source(self) -> Path:
        """What idxbuild and the other whole commands read."""
        return cached(CACHE / "corpora" / (self.name + self.suffix), self.make)

    @property
    def home(self) -> Path:
        """Holds everything derived from the corpus that does not depend on sparsix."""
        return CACHE / "bench" / self.name

    @property
    def flat(self) -> Path:
        """The documents end to end, each followed by the separator."""
        return cached(self.home / "text", self._flatten)

    @property
    def starts(self) -> Path:
        """Where each document begins in the flat text, as 64-bit numbers."""
        return self.flat.with_name("starts")

    @property
    def letters(self) -> int:
        return self.flat.stat().st_size - self.starts.stat().st_size // 8

    def _documents(self) -> Iterator[bytes]:
        if self.dna:
            for record in self.source.read_bytes().split(b"\n>"):
                yield record.partition(b"\n")[2].translate(DNA_LETTERS, b"\r\n")
        else:
            # sdsl-lite reserves the byte 0. Making it a separator changes no pattern's hits.
            yield from (file.read_bytes().replace(b"\0", self.separator) for file in files_of(self.source))

    def _flatten(self, path: Path) -> None:
        starts = []
        with path.open("wb") as out:
            for document in self._documents():
                starts.append(out.tell())
                out.writelines((document, self.separator))
        np.array(starts, dtype=np.uint64).tofile(path.with_name("starts"))


def _extract(package: str, member: str, directory: Path) -> Path:
    """Unpacks a Debian package, downloading it unless it is cached, and returns the path of one file."""
    debs = CACHE / "debs"
    if not any(debs.glob(f"{package}_*.deb")):
        with scratch_beside(debs / package) as scratch:
            script = '. "$0" && download_packages "$1" "$(dpkg --print-architecture)" "$2"'
            run(["bash", "-c", script, ROOT / "tools/packages.sh", scratch, package])
            for deb in scratch.glob("*.deb"):
                deb.replace(debs / deb.name)
    run(["dpkg-deb", "-x", max(debs.glob(f"{package}_*.deb")), directory])
    return directory / member


def _packaged(package: str, member: str) -> Callable[[Path], None]:
    def make(path: Path) -> None:
        with scratch_beside(path) as scratch:
            file = _extract(package, member, scratch)
            if file.suffix in (".gz", ".dz"):
                path.write_bytes(gzip.decompress(file.read_bytes()))
            else:
                file.rename(path)
    return make


def _drop_links(tree: Path) -> None:
    """Tools differ in whether they follow symbolic links, so no corpus has any."""
    run(["find", tree, "-type", "l", "-delete"])


def _make_linux(path: Path) -> None:
    with scratch_beside(path) as scratch:
        archive = _extract("linux-source-6.1", "usr/src/linux-source-6.1.tar.xz", scratch)
        path.mkdir()
        run(["tar", "-xf", archive, "-C", path, "--strip-components=1"])
    _drop_links(path)


def _make_code(path: Path) -> None:
    path.mkdir()
    run(["cp", "-al", *(CORPORA["linux"].source / folder for folder in CODE_FOLDERS), path])


def _make_licences(path: Path) -> None:
    shutil.copytree("/usr/share/common-licenses", path, symlinks=True)
    _drop_links(path)


def _write_fasta(path: Path, records: list[bytes]) -> None:
    path.write_bytes(b"".join(b">%d\n%s\n" % pair for pair in enumerate(records)))


def _make_fibonacci(path: Path) -> None:
    shorter, longer = b"A", b"AC"
    while len(longer) < CLIFF_LETTERS:
        shorter, longer = longer, longer + shorter
    _write_fasta(path, [longer[:CLIFF_LETTERS]])


def _make_copies(path: Path) -> None:
    path.mkdir()
    text = CORPORA["english"].source.read_bytes()[:120_000]
    for number in range(1000):
        (path / f"{number:03}.txt").write_bytes(text)


def _make_strains(path: Path) -> None:
    """100 copies of a stretch of a genome, each with one base in 1,000 redrawn."""
    generator = random.Random(1)
    genome = CORPORA["ecoli"].flat.read_bytes()[:CLIFF_LETTERS // 100]
    strains = [bytearray(genome) for _ in range(100)]
    for strain in strains:
        for position in generator.sample(range(len(genome)), len(genome) // 1000):
            strain[position] = generator.choice(b"ACGT")
    _write_fasta(path, [bytes(strain) for strain in strains])


def _make_contigs(path: Path) -> None:
    """Many short records with breaks and soft masking, to cross-check what happens at their edges."""
    generator = random.Random(1)
    genome = CORPORA["ecoli"].flat.read_bytes()

    def piece() -> bytes:
        start = generator.randrange(100_000)
        return genome[start:start + generator.randrange(1, 1200)]

    _write_fasta(path, [piece() + b"N" * generator.randrange(4) + piece().lower() for _ in range(1000)])


def _ragout_genomes(glob: str) -> Callable[[Path], None]:
    def make(path: Path) -> None:
        with scratch_beside(path) as scratch:
            files = sorted(_extract("ragout-examples", "usr/share/doc/ragout/examples", scratch).glob(glob))
            path.write_bytes(b"".join(gzip.decompress(file.read_bytes()).rstrip() + b"\n" for file in files))
    return make


def relatives_contigs() -> Path:
    """Draft assemblies of the four species of `relatives`, as queries for it."""
    return cached(CACHE / "corpora" / "relatives-contigs.fa", _ragout_genomes("*/*_contigs.fasta.gz"))


CORPORA: dict[str, Corpus] = {corpus.name: corpus for corpus in (
    Corpus("human", ".fa", _packaged("smalt-examples", "usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")),
    Corpus("english", ".txt", _packaged("dict-gcide", "usr/share/dictd/gcide.dict.dz")),
    Corpus("code", "", _make_code),
    Corpus("ecoli", ".fa",
           _packaged("bowtie-examples", "usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")),
    Corpus("markers", ".fa", _packaged("metaphlan2-data", "var/lib/metaphlan2-data/markers.fasta")),
    Corpus("linux", "", _make_linux),
    Corpus("relatives", ".fa", _ragout_genomes("*/references/*.fasta.gz")),
    Corpus("one-letter", ".txt", lambda path: path.write_bytes(b"a" * CLIFF_LETTERS)),
    Corpus("fibonacci", ".fa", _make_fibonacci),
    Corpus("copies", "", _make_copies),
    Corpus("strains", ".fa", _make_strains),
    Corpus("contigs", ".fa", _make_contigs),
    Corpus("licences", "", _make_licences),
)}
