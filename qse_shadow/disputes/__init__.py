"""From findings to disputes: deadlines, life cycle, evidence and packets."""
