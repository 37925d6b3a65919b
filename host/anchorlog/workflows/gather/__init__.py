"""Reads a job's files and its archive into one Site: all the input on the way to a verdict."""
