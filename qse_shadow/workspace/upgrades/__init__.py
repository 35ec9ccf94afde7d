"""One package for each released format, which turns it into the next."""
