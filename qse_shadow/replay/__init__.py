"""Replay: would ERCOT's rules have given this award and price? `procedures` lists what can be replayed."""
