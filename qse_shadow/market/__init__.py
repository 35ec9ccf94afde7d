"""ERCOT's vocabulary: its clock, money, services, resources and statement runs."""
