"""What each resource earned, from `Shadow.shares`. Amounts keep ERCOT's signs."""
