"""Capacity, pins, ballast and wind. Calculation only: no files, ports or printing."""
