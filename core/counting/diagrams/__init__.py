"""Decision diagrams over groups of interchangeable players.

A diagram's variable is a test, "at least c of this group have joined". `groups` rewrites a rule in
those terms, `orders` proposes orders of the groups, `builder` compiles one, `search` keeps the best,
`nodes` turns it into arrays, and `series` and `modular` read the counts from them.
"""
