"""Judges a site: plain values in, checks and one verdict out. It touches no file, archive or printer."""
