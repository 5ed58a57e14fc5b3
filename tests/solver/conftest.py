"""Lets every test of the solver import `toys`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).with_name("kernels")))
