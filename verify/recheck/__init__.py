"""The second check."""
