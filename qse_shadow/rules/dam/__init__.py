"""The Day-Ahead Market, before and since RTC+B."""
