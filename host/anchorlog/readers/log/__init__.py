"""Logs in our own format, from a rig or the live watch."""
