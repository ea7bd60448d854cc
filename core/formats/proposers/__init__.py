"""All the guessing. A proposer looks at a file, and suggests how it might be read. It may be wrong."""
