"""The cache of files, and running and timing commands."""

import contextlib
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sparsix"

Command = Sequence[str | int | Path]


class BenchmarkError(Exception):
    """A command failed, or the systems disagree."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run_main(program: str, main: Callable[[], None]) -> None:
    """Ends a failure with one line, and Ctrl-C with none."""
    try:
        main()
    except (BenchmarkError, OSError) as error:
        sys.exit(f"{program}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def run(command: Command, keep_output: bool = True) -> str:
    """Returns the command's output. What it says on standard error is shown only if it fails."""
    done = subprocess.run(
        words(command), stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, errors="replace",
        stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL)
    if done.returncode != 0:
        said = ((done.stdout or "")[-3000:] + done.stderr[-3000:]).strip()
        raise BenchmarkError(f"{shlex.join(words(command))} ended with status {done.returncode}:\n{said}")
    return done.stdout or ""


@contextlib.contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".partial-") as directory:
        yield Path(directory)


def cached(path: Path, make: Callable[[Path], object]) -> Path:
    """Returns `path`, first calling `make` with a temporary name for it if it is missing.

    Whatever else `make` writes beside that name is kept too, and is in place before `path` is.
    """
    if not path.exists():
        say(f"  preparing {path}")
        with scratch_beside(path) as scratch:
            make(scratch / path.name)
            for made in sorted(scratch.iterdir(), key=lambda entry: entry.name == path.name):
                made.replace(path.with_name(made.name))
    return path


def files_of(path: Path) -> list[Path]:
    """The files of a tree in the order in which idxbuild reads them, or the one file itself."""
    if not path.is_dir():
        return [path]
    return sorted((entry for entry in path.rglob("*") if entry.is_file()), key=lambda entry: entry.parts)


def size_of(*paths: Path) -> int:
    return sum(file.stat().st_size for path in paths for file in files_of(path))


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def evict(*paths: Path) -> None:
    """Drops files from the page cache, which works only while no process maps them."""
    for file in (file for path in paths for file in files_of(path)):
        with file.open("rb") as stream:
            os.fsync(stream)
            os.posix_fadvise(stream.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def warm(*paths: Path, advice: int = os.POSIX_FADV_NORMAL) -> None:
    """Brings files into the page cache."""
    buffer = bytearray(1 << 22)
    for file in (file for path in paths for file in files_of(path)):
        with file.open("rb", buffering=0) as stream:
            os.posix_fadvise(stream.fileno(), 0, 0, advice)
            while stream.readinto(buffer):
                pass


def read_anew(path: Path, small_pages: bool = False) -> None:
    """The page cache gets huge pages only by reading ahead, and may split them later. Mapping small ones
    takes several times the page faults, which a short command over a large file feels."""
    evict(path)
    warm(path, advice=os.POSIX_FADV_RANDOM if small_pages else os.POSIX_FADV_NORMAL)


def median_of(measure: Callable[[], float], budget: float) -> float:
    """The median of up to 15 measurements, repeated while their seconds stay within the budget."""
    times = [measure()]
    while len(times) < 15 and sum(times) + times[-1] <= budget:
        times.append(measure())
    return statistics.median(times)


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    run(command, keep_output=False)
    return time.perf_counter() - start


@dataclass
class Usage:
    seconds: float
    peak_bytes: int
    output: str


def usage_of(command: Command) -> Usage:
    """Runs a command under GNU time, since a child of Python would inherit Python's peak memory."""
    with tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        output = run(["/usr/bin/time", "-f", "%M", "-o", report.name, *command])
        return Usage(time.perf_counter() - start, int(report.read()) * 1024, output)
