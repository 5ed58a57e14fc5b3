"""A kernel that two programs call is compiled into both, and the copies must not be confused."""

import os
import subprocess
import sys

PROGRAM = """
import math

import numpy as np

from routelens.solver.compilation import deferred
from routelens.solver.compilation.compiler import kernel


@kernel
def shared(unused, values):
    # Too long to be inlined. As part of a whole program, it loses its first argument.
    for index in range(len(values)):
        x = values[index]
        x = SUM_OF_SINES
        values[index] = x


def twice(one, other):
    shared(one, other)
    shared(other, one)


results = []
for compiled in (deferred.kernel(twice), kernel(twice)):
    one, other = np.arange(3.0), np.arange(5.0)
    compiled(one, other)
    results.append([*one, *other])
assert results[0] == results[1] and one[1] != 1
"""


def test_a_kernel_does_not_call_the_copy_that_a_whole_program_has_changed(tmp_path):
    terms = " + ".join(f"math.sin({factor} * x)" for factor in range(1, 80))
    (tmp_path / "program.py").write_text(PROGRAM.replace("SUM_OF_SINES", terms))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run([sys.executable, tmp_path / "program.py"], env=environment, check=False)
    assert run.returncode == 0
