"""The totals that people read. Money is whole cents, under a name that ends in `cents`, until it is shown."""
