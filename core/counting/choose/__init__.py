"""Step 2: cut a rule into pieces, and choose a method for each."""
