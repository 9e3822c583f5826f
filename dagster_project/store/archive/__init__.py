"""Every file that was ever given, and the log of their arrivals."""
