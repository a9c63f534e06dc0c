"""The command reads what NumPy and SciPy write, and PETSc's format, to the same bits."""

import gzip
import io
import json
import os
import subprocess
import tempfile
import zipfile

import numpy as np
import scipy.io
import scipy.sparse as sp
from problems import random, saddle
from tap import run_module

A = sp.csr_matrix(saddle(4, 4).toarray() * 0.375)
B = np.round(random(20, 2) * 64) / 8


def saved(save, *values, **keywords):
    file = io.BytesIO()
    save(file, *values, **keywords)
    return file.getvalue()


def petsc(*objects, integer=">i4", real=">f8"):
    parts = []
    for x in objects:
        if sp.issparse(x):
            head, values = [1211216, *x.shape, x.nnz, *np.diff(x.indptr), *x.indices], x.data
        else:
            head, values = [1211216, *x.shape, -1] if x.ndim == 2 else [1211214, len(x)], x
        parts += [np.array(head, integer).tobytes(), values.astype(real).tobytes()]
    return b"".join(parts)


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name.replace("_", "."), contents)
    return file.getvalue()


def solve(matrix, rhs, *options):
    with tempfile.NamedTemporaryFile() as file:
        file.write(rhs)
        file.flush()
        command = [
            os.environ["SPICA_COMMAND"],
            "solve",
            "-",
            "--rhs",
            file.name,
            "--json",
            *options,
        ]
        return json.loads(subprocess.run(command, input=matrix, capture_output=True).stdout)


MATRIX, LOADS = saved(scipy.io.mmwrite, A), saved(np.savetxt, B)
CLEAN = solve(MATRIX, LOADS)["solution_digest"]


def assert_clean(matrix, rhs):
    report = solve(matrix, rhs)
    assert report.get("solution_digest") == CLEAN, report


def test_every_sparse_format_of_scipy():
    forms = [A.asformat(form) for form in ["csr", "csc", "coo", "dia"]]
    for a in [*forms, A.tobsr(blocksize=(2, 4)), A.astype(np.float32)]:
        for compressed in [False, True]:
            assert_clean(saved(sp.save_npz, a, compressed=compressed), LOADS)
    assert_clean(MATRIX, saved(sp.save_npz, sp.csc_matrix(B)))


def test_dense_arrays_in_either_order_and_of_any_width():
    for kind in ["<f8", ">f8", "<f4"]:
        for order in "CF":
            a, b = (np.array(x, kind, order=order) for x in [A.toarray(), B])
            assert_clean(saved(np.save, a), saved(np.save, b))
    assert_clean(
        saved(np.savez_compressed, stiffness=A.toarray()), gzip.compress(saved(np.save, B))
    )
    expected = solve(MATRIX, saved(np.savetxt, np.arange(-5, 15)))["solution_digest"]
    for kind in ["i1", ">i2", "i4", "i8"]:
        b = saved(np.save, np.arange(-5, 15).astype(kind))
        assert solve(MATRIX, b)["solution_digest"] == expected


def test_petsc_objects_alone_or_together():
    for integer in [">i4", ">i8"]:
        both = petsc(A, B[:, 0], B[:, 1], integer=integer)
        assert_clean(both, both)
        assert_clean(petsc(A.toarray(), integer=integer), petsc(B, integer=integer))


def test_triplets_and_tables_from_savetxt():
    for a in [A.tocoo(), sp.tril(A), sp.triu(A)]:
        for mark in [" ", ",", ";", "\t"]:
            triplets = saved(np.savetxt, np.c_[a.row + 1, a.col + 1, a.data], delimiter=mark)
            assert_clean(triplets, saved(np.savetxt, B, delimiter=mark, header="x", comments=""))


def test_each_refusal_names_its_cause():
    outside, damaged = A.copy(), bytearray(saved(sp.save_npz, A, compressed=False))
    outside.indices[0] = 20
    damaged[damaged.index(A.data.tobytes())] ^= 1
    for matrix, cause in [
        (saved(sp.save_npz, A * 1j), "complex"),
        (saved(sp.save_npz, A * np.nan), "entry (0, 0) is not finite"),
        (saved(sp.save_npz, A[:, :5]), "not square"),
        (saved(sp.save_npz, sp.tril(A)), "give --triangle lower"),
        (saved(sp.save_npz, outside), "entry (0, 20) is outside"),
        (saved(sp.save_npz, A)[:-30], "cut short"),
        (bytes(damaged), "damaged"),
        (saved(np.save, A), "save_npz"),
        (saved(np.save, B[:, 0]), "1 dimensions"),
        (saved(np.save, A.toarray())[:-1], "cut short"),
        (saved(np.save, A.toarray()) * 2, "more data"),
        (saved(np.savez, a=B, b=B), "several arrays"),
        (zipped(a_mtx=MATRIX), "unpack it first"),
        (petsc(A, real=">c16"), "complex"),
        (petsc(A, real=">f4"), "single precision"),
        (petsc(A)[:-1], "cut short"),
        (petsc(outside), "entry (0, 20) is outside"),
        (petsc(B[:, 0]), "no matrix"),
    ]:
        report = solve(matrix, LOADS)
        assert report["status"] == "bad_input" and cause in report["message"], (cause, report)


def test_messages_count_rows_as_the_file_does():
    a = sp.csr_matrix(sp.diags([1.0, -1.0]))
    for matrix, column in [(saved(sp.save_npz, a), 1), (saved(scipy.io.mmwrite, a), 2)]:
        assert f"column {column} " in solve(matrix, b"1 1", "--kind", "spd")["message"]


if __name__ == "__main__":
    run_module(globals())
