"""Rig logs and other people's files, into records."""
