"""Rankings of all the coalitions of a few players, by the thousand: listing them, drawing them, and judging them.

The simulation and the check of axioms share all of this.
"""
