"""Notation and files.

A file goes from bytes to a `Sheet` (`containers`) and perhaps to a `Table` (`tables`). The `proposers` make `recipes`
of that and of the user's `hints`. The `layouts` apply a recipe, with `members` to split cells into names. The `search`
decides among the outcomes, with the help of the `judge`.
"""
