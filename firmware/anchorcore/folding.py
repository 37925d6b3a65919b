"""`const`, for either interpreter."""


def const(value: int) -> int:
    """MicroPython's compiler puts the value of `NAME = const(1)` in place of the name, which saves a look-up."""
    return value
