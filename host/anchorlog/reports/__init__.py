"""Plots, the PDF and spreadsheets."""
