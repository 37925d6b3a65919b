"""Finding, installing, loading and syncing rigs."""
