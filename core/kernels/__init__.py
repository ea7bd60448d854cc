"""Numba kernels. Callers import them where they use them, because the API process must not load Numba.

Each kernel does a bounded piece of work and releases the GIL, so that a job can be watched and cancelled.
"""
