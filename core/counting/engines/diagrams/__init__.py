"""Decision diagrams over groups of interchangeable players.

A diagram's variable is a test, "at least c of this group have joined". `simplify.groups` rewrites a rule in
those terms, `modules` finds the parts that stand alone, `orders` proposes orders of the groups, `builder`
compiles one, `search` keeps the best, and `export` turns it into a circuit.
"""
