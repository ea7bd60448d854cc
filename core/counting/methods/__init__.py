"""One counting method to a module. See `core.counting.method`."""
