"""What holds in every ranking that an open list, or values with errors, still allow.

`bounds` gives each coalition its least and greatest value. `best_cases` builds, for each player, the one ranking
that favours it most, and `outcomes` compares the players there. `next` finds what is worth evaluating.
"""
