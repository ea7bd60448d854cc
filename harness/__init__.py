"""Starts real deployments on loopback, for the system tests and the benchmarks. It is not shipped."""
