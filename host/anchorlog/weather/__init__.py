"""The wind and the guys while a structure is in use. Calculation only: no files, ports or printing."""
