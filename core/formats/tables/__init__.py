"""Rows and columns, and what their cells mean."""
