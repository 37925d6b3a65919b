"""The SQLite archive: raw logs, corrections and migrations."""
