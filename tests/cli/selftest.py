"""spica selftest, on the CPU and on PoCL's devices, sound and faulty.

Usage: selftest.py FAULTY_COMMAND, which is the command linked with faulty_device.c.
"""

import json
import os
import subprocess
import sys
import tempfile

from tap import Skip, run_module

COMMAND = os.environ["SPICA_COMMAND"]
HOME = tempfile.TemporaryDirectory()


def run(words: str, status: int, command: str = COMMAND, **variables: str):
    done = subprocess.run(
        [command, *words.split()],
        env=os.environ | {"SPICA_HOME": HOME.name} | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, f"status {done.returncode}\n{done.stdout}{done.stderr}"
    return done


def on_pocl(words: str, status: int, command: str = COMMAND, **variables: str):
    if "opencl" not in json.loads(run("info --json", 0).stdout)["devices"]:
        raise Skip("the build has no OpenCL: install libclblast-dev and pocl-opencl-icd")
    variables = {"STARPU_OPENCL_ONLY_ON_CPUS": "1", "POCL_DEVICES": "pthread pthread"} | variables
    return run(f"selftest --cuda 0 --workers 1 {words}", status, command, **variables)


def with_fault(fault: str, task_type: str, words: str, status: int, devices: int = 1):
    """The last of the devices is the faulty one."""
    variables = {"FAULT": fault, "FAULTY_TYPE": task_type, "FAULTY_DEVICE": str(devices - 1)}
    return on_pocl(f"--opencl {devices} {words}", status, sys.argv[1], **variables)


def results(report: dict) -> dict[tuple[str, str], str]:
    return {(test["subject"], test["kernels"]): test["result"] for test in report["tests"]}


def types_with(result: str, report: dict, subject: str, kernels: str) -> set[str]:
    wanted = (result, subject, kernels)
    rows = report["task_types"]
    return {r["type"] for r in rows if (r["result"], r["subject"], r["kernels"]) == wanted}


def test_without_a_device_the_cpu_is_tested_on_every_type():
    text = run("selftest --cuda 0 --opencl 0 --tile 32", 0, STARPU_SILENT="1").stdout
    assert text.startswith(run("info", 0).stdout), text
    for part in ["\ncompiler ", "\nsystem ", "STARPU_SILENT=1", "\n  pivoted_subtree ", "for bit"]:
        assert part in text, text
    assert "not run" not in text, text
    assert text.endswith("\nPassed on the CPU. No device was tested.\n"), text


def test_each_device_is_tested_alone_and_then_all_together():
    report = json.loads(on_pocl("--tile 12 --json", 0).stdout)
    subjects = ["cpu", "opencl 0", "opencl 1", "opencl 0-1"]
    assert results(report) == {(s, k): "agrees" for s in subjects for k in ("exact", "fastest")}
    assert (report["status"], report["devices_tested"]) == ("ok", 2), report
    assert report["starpu_version"] and "libpocl.so." in report["libraries"], report
    for subject, kernels in results(report):
        agreeing = types_with("agrees", report, subject, kernels)
        assert agreeing >= {"subtree", "update", "apply", "sweep_update"}, agreeing
        sweeps = {"sweep_subtree", "sweep_between", "sweep_permute"}
        only_here = {"sweep_divide", "sweep_move", "residual"} if subject != "cpu" else set()
        assert agreeing >= sweeps | only_here, agreeing
        assert ("pivoted_subtree" in agreeing) == (subject == "cpu" or kernels == "fastest")
        assert ("invert" in types_with("cpu only", report, subject, kernels)) == (subject != "cpu")
    for row in report["task_types"]:
        assert (row["result"] == "agrees") == (row["tasks"] > 0) == (row["seconds"] > 0), row


def test_a_wrong_result_is_traced_to_its_type_of_task():
    done = with_fault("idle", "update_between", "--tile 8 --json", 1)
    report = json.loads(done.stdout)
    assert report["status"] == "inaccurate" and report["message"] in done.stderr, report
    assert "failed on opencl 0: solid: a solution differs" in done.stderr, done.stderr
    for kernels in "exact", "fastest":
        assert results(report)["cpu", kernels] == "agrees"
        assert results(report)["opencl 0", kernels] == "differs"
        assert types_with("differs", report, "opencl 0", kernels) == {"update_between"}
        assert "subtree" in types_with("agrees", report, "opencl 0", kernels)


def test_wrong_last_bits_fail_only_the_exact_kernels():
    text = with_fault("inexact", "solve", "--tile 16", 1).stdout.split("\nopencl 0\n")[1]
    assert "exact kernels: differs, on " in text and "the bits differ" in text, text
    assert "fastest kernels: agrees" in text and "\nFailed." in text, text


def test_only_the_device_that_fails_is_blamed():
    done = with_fault("error", "solve", "--tile 8 --json", 3, devices=2)
    report = json.loads(done.stdout)
    assert report["status"] == "resource_failure", report
    assert "on opencl 1: solid: the device has fallen off the bus" in report["message"], report
    assert results(report)["opencl 0", "exact"] == "agrees", report
    assert results(report)["opencl 1", "exact"] == "error", report


def test_mistakes_are_named():
    assert "usage: spica selftest" in run("selftest a.mtx", 2).stderr
    done = run("selftest --cuda 1000 --json", 3)
    assert "cuda is 1000" in json.loads(done.stdout)["message"], done.stdout
    assert "spica selftest" in run("--help", 0).stdout
    assert "Exit status" in run("selftest --help", 0).stdout


run_module(globals())
