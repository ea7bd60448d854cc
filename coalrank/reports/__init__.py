"""From a result to all that is said about it. The terminal, the console, CSV, charts and frames only lay that out."""
