"""Pull tests from loggers' tables and crews' sheets."""
