"""The one exception that users see."""


class AnchorlogError(Exception):
    """Bad input or a fault. The message names the file, row or key, and the remedy."""
