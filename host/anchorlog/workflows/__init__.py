"""One function for each command. `anchorlog` offers them as its public API."""
