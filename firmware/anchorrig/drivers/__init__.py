"""One driver for each part. None imports `machine`: pins, buses and time are passed in."""
