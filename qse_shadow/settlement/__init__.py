"""Runs the rulebook over a workspace, a bounded span of days at a time."""
