"""Step 3: count. One method to a module; see `core.counting.method`, and `engines` for their machinery."""
