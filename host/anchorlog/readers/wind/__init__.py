"""Wind from stations' files, and forecasts."""
