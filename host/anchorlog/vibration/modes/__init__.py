"""Natural frequencies and damping, and the check against their minimums."""
