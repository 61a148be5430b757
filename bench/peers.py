"""Whole runs against vectorised NumPy and against Dask, on the same data and to the same answer."""

import math
import os
from collections.abc import Callable

import numpy as np
from distributed import Client
from harness import Array, Spec, heading, labels, rng, row, run, stopwatch, stored
from scipy.linalg import eigh
from scipy.spatial.distance import cdist
from scipy.special import expit
from threadpoolctl import threadpool_limits

Peer = Callable[[], float]
CORES = os.cpu_count() or 1
THIRD_ORDER = np.array([4.0, -6.0, 4.0, -1.0])


def geometric(least: float, per_octave: int, count: int) -> list[float]:
    first_octave = [least * 2 ** (i / per_octave) for i in range(per_octave)]
    return [first_octave[i % per_octave] * 2 ** (i // per_octave) for i in range(count)]


def nodes(grid: list[float]) -> tuple[Array, list[int]]:
    """Return the distinct λ that orders 0 to 3 need, and where the last point's four are."""
    distinct = np.unique(np.outer(grid, [1, 2, 3, 4]))
    return distinct, [list(distinct).index(multiple * grid[-1]) for multiple in (1, 2, 3, 4)]


def logistic_loss(margins: Array) -> float:
    return float(np.mean(np.logaddexp(0, -margins)))


def averaged() -> tuple[Spec, Peer]:
    rows, columns, iterations = 4000, 400, 4096
    a = rng.normal(size=(rows, columns)) * np.arange(1, columns + 1) ** -0.5
    b = labels(a @ rng.normal(size=columns))

    def peer() -> float:
        optimum = np.zeros(columns)  # a report needs it, to measure errors from
        for _ in range(8):
            wrong = expit(-b * (a @ optimum))
            root = a * np.sqrt(wrong - wrong**2)[:, np.newaxis]
            optimum += np.linalg.solve(root.T @ root, a.T @ (b * wrong))
        rate = 4 / eigh(a.T @ a, eigvals_only=True).max()
        path = np.zeros((iterations, columns))
        for k in range(1, iterations):
            path[k] = path[k - 1] + rate * (a.T @ (b * expit(-b * (a @ path[k - 1]))))
        return logistic_loss(b * (a @ path[iterations // 2 :].mean(axis=0)))

    return {"data": stored(a, b), "method": {"kind": "averaged-gd", "iterations": iterations}}, peer


def smoothing() -> tuple[Spec, Peer]:
    size, iterations, weight, grid = 100, 16384, 0.1, geometric(2**-18, 5, 96)
    a = rng.normal(size=(size, size))
    b = a[:, :10] @ rng.normal(size=10) + rng.normal(size=size)

    def peer() -> float:
        lambdas, last = nodes(grid)
        hessian, pull = a.T @ a / size, (b @ a / size)[:, np.newaxis]
        curvature = 2 * weight / lambdas
        rate = 1 / (eigh(hessian, eigvals_only=True).max() + curvature)
        now, before, ahead, kinks = [np.zeros((size, len(lambdas))) for _ in range(4)]
        for k in range(iterations):  # in place, one column for each λ
            now, before = before, now
            np.matmul(hessian, ahead, out=now)
            now -= pull
            now += np.multiply(ahead, curvature, out=kinks).clip(-weight, weight, out=kinks)
            now *= -rate
            now += ahead
            np.subtract(now, before, out=ahead)
            ahead *= k / (k + 3)
            ahead += now
        x = now[:, last] @ THIRD_ORDER
        return float(np.mean(np.square(a @ x - b)) / 2 + weight * np.linalg.norm(x, 1))

    method = {"kind": "smoothing", "restart": False, "iterations": iterations}
    return {"data": stored(a, b), "problem": {"weight": weight}, "method": method, "grid": {"values": grid}}, peer


def frank_wolfe() -> tuple[Spec, Peer]:
    size, iterations, radius = 400, 65536, 4.0
    a = rng.normal(size=(size, size))
    b = labels(a[:, :10] @ rng.normal(size=10))

    def peer() -> float:
        signed, total = np.array(a.T * b, order="C"), np.zeros(size)  # the sum of the vertices' margins
        for k in range(iterations):
            gains = signed @ expit(total / -max(k, 1))
            steepest = np.argmax(np.abs(gains))
            total += signed[steepest] * (radius if gains[steepest] > 0 else -radius)
        return logistic_loss(total / iterations)

    method = {"kind": "frank-wolfe", "iterations": iterations}
    return {"data": stored(a, b), "problem": {"radius": radius}, "method": method, "orders": [0]}, peer


def ridge() -> tuple[Spec, Peer]:
    rows, columns, grid = 1600, 11, geometric(2**-20, 2, 41)
    a = rng.normal(size=(rows, columns))
    b = np.sin(a[:, 0]) + a[:, 1] * a[:, 2] + rng.normal(size=rows)

    def peer() -> float:
        lambdas, last = nodes(grid)
        values, vectors = np.linalg.eigh(np.exp(-cdist(a, a, "sqeuclidean") / columns))
        inverses = 1 / np.add.outer(values, rows * lambdas)
        residuals = (vectors * (vectors.T @ b)) @ inverses / (np.square(vectors) @ inverses)
        return float(np.mean(np.square(residuals[:, last] @ THIRD_ORDER)))

    return {"data": stored(a, b), "method": {"kind": "ridge", "kernel": "rbf"}, "grid": {"values": grid}}, peer


def compare(name: str, theirs: float, ours: float) -> None:
    row(name, f"{theirs:.2f} s", f"{ours:.2f} s", f"{theirs / ours:.1f}×")


def dispatch() -> None:
    """Tasks that do next to nothing, so that only their handling is timed."""
    count = 5000
    grid = geometric(2**-10, count // 10, count)
    with Client(host="127.0.0.1", n_workers=CORES, threads_per_worker=1, dashboard_address=None) as client:
        theirs, _ = stopwatch(lambda: len(client.gather(client.map(float, grid, pure=False))))
    method = {"kind": "smoothing", "restart": False, "iterations": 1}
    data = {"generate": {"rows": 8, "columns": 2}}
    ours = run({"data": data, "method": method, "grid": {"values": grid}, "orders": [0], "share_work": False})
    if ours.report["execution"]["tasks"] < count:
        raise SystemExit("dispatch: the runs were not sent one by one")
    compare("dispatch", theirs, ours.seconds)


def main() -> None:
    heading("workload", "peer", "ours", "ratio")
    for workload in (averaged, smoothing, frank_wolfe, ridge):
        spec, peer = workload()
        theirs, answer = math.inf, math.nan
        for threads in (1, CORES):
            with threadpool_limits(limits=threads):
                seconds, answer = stopwatch(peer)
            theirs = min(theirs, seconds)
        ours = run(spec)
        if not math.isclose(ours.answer, answer, rel_tol=1e-6):
            raise SystemExit(f"{workload.__name__}: the answers differ, {ours.answer} and {answer}")
        compare(workload.__name__.replace("_", "-"), theirs, ours.seconds)
    dispatch()


if __name__ == "__main__":
    main()
