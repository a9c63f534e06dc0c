"""The GIL, Ctrl-C, callbacks, threads and fork()."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import spica
from problems import assert_close, check, laplacian, random
from tap import run_module

A = laplacian(12, 3)
X = random(12**3)
B = A @ X


def slow_factor():
    """Its refactorization has hundreds of thousands of tasks."""
    a = laplacian(16, 3)
    return a, spica.factor(a, tile=4, prune="off", runtime="inline")


def test_the_gil_is_released():
    a, f = slow_factor()
    inside, seen, done = [False], [], threading.Event()

    def watch():
        while not done.wait(0.001):
            seen.extend(inside)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so this thread gives way only of its own accord
    watcher = threading.Thread(target=watch)
    watcher.start()
    inside[0] = True
    f.refactor(a)
    inside[0] = False
    done.set()
    watcher.join()
    sys.setswitchinterval(interval)
    assert any(seen)


def test_ctrl_c_stops_a_factorization():
    a, f = slow_factor()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT])
    with check.assertRaises(KeyboardInterrupt):
        timer.start()
        f.refactor(a)
        time.sleep(60)
    check.assertRaises(spica.StateError, lambda: f.inertia)  # it had not finished
    f.refactor(a)
    assert f.inertia.positive == 16**3


def test_progress_is_reported_and_cancels_by_raising():
    seen = []
    spica.solve(A, B, progress=lambda *now: seen.append(now))
    assert {("analyse", 1), ("factor", 1)} <= set(seen)
    check.assertRaises(ZeroDivisionError, spica.factor, A, progress=lambda *_: 1 / 0)
    check.assertRaises(spica.StateError, spica.factor, A, progress=lambda *_: spica.factor(A))
    doomed = [spica.factor(A, runtime="starpu")]
    assert_close(spica.solve(A, B, runtime="starpu", progress=lambda *_: doomed.clear()), X)


def test_solves_never_see_half_a_refactorization():
    f = spica.factor(A)

    def step(k):
        if k % 4 == 0:
            f.refactor(A * (1 + k % 8))
        x = f.solve(B)
        assert_close(x * round(X[0] / x[0]), X)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(step, range(60)))


def solve_on_starpu():
    return spica.solve(A, B, runtime="starpu", workers=2)


def test_a_forked_child_solves():
    assert_close(solve_on_starpu(), X)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_close(pool.apply_async(solve_on_starpu).get(120), X)


if __name__ == "__main__":
    run_module(globals())
