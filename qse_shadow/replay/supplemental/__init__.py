"""The nodal supplemental markets, and the infeasibility notices that lead to them."""
