"""Compiling kernels. No other folder touches numba's private parts."""
