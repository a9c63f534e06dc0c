"""Ipopt 3.14 on degenerate problems, with the library named in the argument and with MUMPS."""

import sys
from pathlib import Path

import casadi
import numpy as np
from tap import run_module

LIBRARY = str(Path(sys.argv[1]).resolve())


def optimum(problem, bounds, **options):
    quiet = {"print_level": 0, "sb": "yes"}
    solver = casadi.nlpsol("s", "ipopt", problem, {"print_time": False, "ipopt": quiet | options})
    objective = float(solver(**bounds)["f"])
    return objective, solver.stats()


def compare(problem, bounds, **options):
    expected, peer = optimum(problem, bounds, linear_solver="mumps")
    found, own = optimum(problem, bounds, linear_solver="ma97", hsllib=LIBRARY, **options)
    assert peer["success"] and own["success"], (peer["return_status"], own["return_status"])
    assert abs(found - expected) <= 1e-5 * max(1, abs(expected)), (found, expected)
    assert own["iter_count"] <= 2 * peer["iter_count"] + 10, (own["iter_count"], peer["iter_count"])


def equalities(x, f, g, b, **bounds):
    return {"x": x, "f": f, "g": g}, {"lbg": b, "ubg": b, **bounds}


def transport(seed, sources, sinks, curvature=0.01, even=False):
    """Supply and demand have the same sum, so one equality is redundant."""
    random = np.random.default_rng(seed)
    supply, demand = (np.ones(k) if even else random.uniform(0.5, 1.5, k) for k in (sources, sinks))
    flow = casadi.MX.sym("x", sources * sinks)
    table = casadi.reshape(flow, sources, sinks)
    cost = casadi.dot(random.uniform(0, 1, flow.numel()), flow) + curvature * casadi.sumsqr(flow)
    sums = casadi.vertcat(casadi.sum2(table), casadi.sum1(table).T)
    return equalities(flow, cost, sums, np.r_[supply, demand * supply.sum() / demand.sum()], lbx=0)


def test_transport_problems():
    for seed, size in enumerate([(50, 60)] * 6 + [(5, 7), (10, 10), (20, 30), (80, 40), (90, 100)]):
        compare(*transport(seed, *size))


def test_linear_and_assignment_problems():
    for seed in range(3):
        compare(*transport(seed, 30, 40, curvature=0))
        compare(*transport(seed, 40, 40, even=True))


def test_the_scalings_and_orders_that_ipopt_asks_for():
    for scaling in ["none", "mc64", "mc77"]:
        for order in ["amd", "metis"]:
            compare(*transport(7, 50, 60), ma97_scaling=scaling, ma97_order=order)


def test_flows_in_several_networks():
    """The balances of each connected part add up to zero."""
    for seed, (parts, nodes) in enumerate([(1, 300), (4, 100), (40, 12)]):
        random = np.random.default_rng(seed)
        tail = np.tile(np.arange(parts * nodes), 3)
        step = np.r_[np.ones(parts * nodes, int), random.integers(1, nodes, 2 * parts * nodes)]
        head = tail // nodes * nodes + (tail + step) % nodes
        incidence = np.zeros((parts * nodes, len(tail)))
        incidence[tail, range(len(tail))], incidence[head, range(len(tail))] = 1, -1
        flow = casadi.MX.sym("x", len(tail))
        cost = casadi.dot(random.uniform(0, 1, len(tail)), flow) + 0.01 * casadi.sum1(flow**4)
        balances = casadi.sparsify(casadi.DM(incidence)) @ flow
        compare(
            *equalities(flow, cost, balances, incidence @ random.uniform(0, 1, len(tail)), lbx=0)
        )


def test_constraints_that_are_combinations_of_others():
    for seed in range(4):
        random = np.random.default_rng(seed)
        rows = random.normal(size=(40, 200)) * (random.uniform(size=(40, 200)) < 0.05)
        rows = np.vstack([rows, random.normal(size=(1 + 3 * seed, 40)) @ rows])
        x = casadi.MX.sym("x", 200)
        cost = casadi.sum1(casadi.exp(x)) + casadi.dot(random.normal(size=200), x)
        b = rows @ random.uniform(0, 1, 200)
        compare(*equalities(x, cost, casadi.sparsify(casadi.DM(rows)) @ x, b, lbx=0))


run_module(globals())
