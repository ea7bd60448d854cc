"""Step 4: read the counts, as the `Counts` and `Contests` that solutions ask for. Reading sets off the rest."""
