"""A simulated board and the world around it. Never copied to a board."""
