"""Levels, weighting and modes. Calculation only: no files, ports or printing."""
