"""The commands: a thin layer over the workflows."""
