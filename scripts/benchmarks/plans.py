"""Plans with candidates on made-up clustered sites, against the plain p-median model in HiGHS."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import highspy
import numpy as np
import psutil
from scipy import sparse

import heron_gui as heron
from benchmarks.common import Figure
from benchmarks.facilities import clustered_sites

_AGREEMENT = 1e-7


def _plain_model(costs: np.ndarray, count: int) -> float:
    """ReVelle and Swain's program: a variable for each candidate, and one for each pair with a site."""
    places, sites = costs.shape
    each_pair = sparse.kron(sparse.eye(places), np.ones((sites, 1)))
    matrix = sparse.block_array(
        [
            [None, sparse.hstack([sparse.eye(sites)] * places)],
            [-each_pair, sparse.eye(costs.size)],
            [np.ones((1, places)), None],
        ],
        format="csr",
    )
    lows = np.concatenate([np.ones(sites), np.full(costs.size, -np.inf), [count]])
    highs, total = highspy.Highs(), places + costs.size
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-9)
    highs.addVars(total, np.zeros(total), np.ones(total))
    highs.changeColsCost(costs.size, places + np.arange(costs.size), costs.ravel())
    highs.changeColsIntegrality(places, np.arange(places), np.ones(places, np.uint8))
    highs.addRows(len(lows), lows, lows.clip(0), matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    return highs.getObjectiveValue()


def _candidates(cloud: heron.Points, count: int) -> np.ndarray:
    return np.random.default_rng(0).choice(cloud.at, count, replace=False)


def _against_plain_model(seed: int, count: int) -> Figure:
    cloud = clustered_sites(1000, 40, seed)
    places, began = _candidates(cloud, 60), time.perf_counter()
    result = heron.solve(heron.Scene([cloud], facilities=count, candidates=places))
    middle = time.perf_counter()
    value = _plain_model(cloud.weights * np.linalg.norm(places[:, None] - cloud.at, axis=2), count)
    ours, theirs = middle - began, time.perf_counter() - middle
    agrees = result.status == "optimal" and abs(result.value / value - 1) < _AGREEMENT
    title = f"{count} of 60 candidates, 1,000 sites: against plain HiGHS"
    return Figure(title, agrees * theirs / ours, "x", least=5, detail=f"{ours:.2f} s, {result.status}")


def _large_command(folder: Path, title: str, *flags: str) -> Iterator[Figure]:
    command = [Path(sys.executable).with_name("heron-solve"), "sites.csv", "--candidates", "candidates.csv"]
    began, peak = time.perf_counter(), 0
    with (folder / "answer.json").open("w") as output:
        process = psutil.Popen(
            [*command, *flags, "--json"], cwd=folder, stdout=output, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    seconds, answer = time.perf_counter() - began, json.loads((folder / "answer.json").read_text())
    detail = f"gap {100 * answer['gap'] / answer['value']:.2g}%"
    yield Figure(f"100,000 sites, 500 candidates, {title}", seconds, "s", most=60, detail=detail)
    yield Figure("  its peak memory", peak / 1e9, "GB", most=2)


def figures() -> Iterator[Figure]:
    warm = clustered_sites(200, 5, 0)
    heron.solve(heron.Scene([warm], facilities=3, candidates="sites", capacity=warm.weights.sum() / 2.5))
    for seed, count in enumerate((5, 10, 20)):
        yield _against_plain_model(seed, count)
    cloud = clustered_sites(100_000, 40, 4)
    with tempfile.TemporaryDirectory() as name:
        folder, options = Path(name), {"delimiter": ",", "comments": ""}
        np.savetxt(folder / "sites.csv", np.c_[cloud.at, cloud.weights], header="x,y,weight", **options)
        np.savetxt(folder / "candidates.csv", _candidates(cloud, 500), header="x,y", **options)
        yield from _large_command(folder, "20 facilities", "--facilities", "20")
        capacity = str(cloud.weights.sum() / 17)
        yield from _large_command(folder, "with capacities", "--facilities", "20", "--capacity", capacity)
