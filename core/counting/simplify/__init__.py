"""Step 1: find the structure of a rule, so that there is less to count."""
