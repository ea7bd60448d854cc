"""Whether solutions meet axioms on all the rankings of a few players, and if not, the smallest counterexample.

`definitions` states each axiom once. `search` tries them on the rankings of a `plan`, and `shrinking` makes a
counterexample smaller by trying them again.
"""
