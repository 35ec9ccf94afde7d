"""Real-time energy, before and since RTC+B."""
