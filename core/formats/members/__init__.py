"""From the text of cells to the names of their coalitions."""
