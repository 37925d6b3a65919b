"""Acceleration from phones' and loggers' tables."""
