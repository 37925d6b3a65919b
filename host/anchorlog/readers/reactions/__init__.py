"""Support reactions from analysis programs."""
