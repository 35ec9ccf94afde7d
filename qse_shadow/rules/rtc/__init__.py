"""Real-time ancillary services since RTC+B."""
