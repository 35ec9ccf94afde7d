"""Expected against stated: matching lines, and finding the inputs behind their differences."""
