"""What each security and each index returned."""
