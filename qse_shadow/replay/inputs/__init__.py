"""The tables that procedures take: their columns, and the reading of them from files."""
