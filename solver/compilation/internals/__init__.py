"""All that rests on numba's private parts. It makes kernels quicker to compile, load and run.

This folder is imported when the first kernel is called. If anything in it fails, `compiler.py`
does without it.
"""
