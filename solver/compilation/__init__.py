"""Compiling kernels with numba. Only the folder `internals` touches numba's private parts."""
