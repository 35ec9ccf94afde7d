"""Tables of any origin: finding the header, and reading rows a chunk and a column at a time."""
