"""Notation and files in; CSV and charts out.

A file goes from bytes to a `Sheet` (`files`), to a `Table` (`table`), to a request (`layouts`).
"""
