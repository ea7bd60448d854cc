"""Fault trees: `open_psa` and `galileo` each read a file into a `Tree`, which becomes a request's `gates`."""
