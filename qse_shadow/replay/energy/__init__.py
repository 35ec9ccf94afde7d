"""Replacement Reserve, Balancing Energy and the deployment of reserves."""
