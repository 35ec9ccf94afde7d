"""Real-time ancillary services in the nodal market before RTC+B."""
