"""The machinery that the methods are built from."""
