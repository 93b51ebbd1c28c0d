"""sparsix against itself: kernels, routes, and the block length and leaf size."""

import json
import math
from pathlib import Path

from .job import Job
from .queries import per_pattern
from .results import micros, number, times
from .system import BenchmarkError, run
from .workers import Worker, started

KERNELS = ("portable", "popcount", "avx2", "avx512")
BLOCK_LENGTHS = (4, 6, 8, 12, 16, 32)
LEAF_FACTORS = (1 / 4, 1 / 2, 2, 4)


def kernel_workers(job: Job) -> dict[str, Worker]:
    """A worker for each kernel that this CPU runs."""
    workers = {}
    for kernel in KERNELS:
        try:
            workers[kernel] = job.worker("sparsix", kernel=kernel)
        except BenchmarkError as error:
            if kernel == "portable" or "SPARSIX_KERNEL" not in str(error):
                raise
    return workers


def kernels(job: Job) -> None:
    """each kernel that this CPU runs"""
    workers = kernel_workers(job)
    for operation, length in (("count_batch", 6), ("count_batch", 12), ("locate", 32), ("locate_batch", 32),
                              ("locate_batch", 1024)):
        timings = job.race({kernel: (worker, operation) for kernel, worker in workers.items()},
                           job.patterns(length))
        job.row("kernels", {"Query": operation, "m": str(length), **per_pattern(timings)})


def routes(job: Job) -> None:
    """--search links against auto"""
    workers = {"auto": job.worker("sparsix"), "links": job.worker("sparsix", "links")}
    for length in (32, 1024):
        row = {"m": f"{length:,}"}
        for operation, suffix in (("count", ""), ("count_batch", " batch")):
            timings = job.race({route + suffix: (worker, operation) for route, worker in workers.items()},
                               job.patterns(length, "any"))
            ratio = timings["links" + suffix].per_pattern / timings["auto" + suffix].per_pattern
            row.update({**per_pattern(timings), f"auto{suffix} over links": times(ratio)})
        job.row("routes", row)


def _settings_of(job: Job, index: Path) -> tuple[int, int]:
    info = json.loads(run(job.space.idxquery("info", index, "--json")))
    return info["block_length"], info["leaf_size"]


def _plot_point(job: Job, name: str, size: float, worker: Worker) -> dict[str, str]:
    """Times locate at 32 letters, and keeps the figures for the plot."""
    timings = job.race({"single": (worker, "locate"), "batch": (worker, "locate_batch")}, job.patterns(32))
    return {"Bytes a letter": number(job.figure(f"plot size {name}", size)),
            **{f"locate 32, {mode}": micros(job.figure(f"plot {mode} {name}", timing.per_pattern))
               for mode, timing in timings.items()}}


def _sweep_point(job: Job, index: Path, name: str, mark: str = "") -> None:
    block_length, leaf_size = _settings_of(job, index)
    row = {"r": f"{mark}{block_length}{mark}", "Leaf size": f"{mark}{leaf_size}{mark}"}
    with started(job.sparsix_command(index)) as worker:
        row.update(_plot_point(job, name, job.bytes_per_letter(index), worker))
        for query, length in (("locate", 128), ("count", 12)):
            timings = job.race({f"{query} {length}, batch": (worker, f"{query}_batch")}, job.patterns(length))
            row.update(per_pattern(timings))
    job.row("sweep", row)


def sweep(job: Job) -> None:
    """size and speed by block length and leaf size"""
    default_block, default_leaf = _settings_of(job, job.index)
    block_lengths = (2 * default_block,) if job.at_scale else BLOCK_LENGTHS
    leaf_factors = LEAF_FACTORS[-1:] if job.at_scale else LEAF_FACTORS
    _sweep_point(job, job.index, f"r={default_block} default", mark="**")
    trials = [(f"r={block}", block, default_leaf) for block in block_lengths if block != default_block]
    trials += [(f"leaf×{factor}", default_block, math.ceil(default_leaf * factor)) for factor in leaf_factors]
    for name, block, leaf in trials:
        with job.trial_index() as index:
            run(job.space.idxbuild(job.corpus, index, "-r", block, "--leaf-size", leaf))
            _sweep_point(job, index, name)
    for peer in () if job.at_scale else ("FM", "SA", "SA+"):
        _plot_point(job, peer, job.bytes_per_letter(*job.files(peer)), job.worker(peer))
