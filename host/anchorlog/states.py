"""The words that a pull test is described by, from reader to report."""

from enum import StrEnum


class Procedure(StrEnum):
    CREEP = "creep"
    PEAK = "peak"


class PullStatus(StrEnum):
    MEASURED = "measured"  # the pin gave
    AT_LEAST = "at_least"  # it held all that was asked
    FAILED = "failed"  # it gave, and held nothing
    VOID = "void"  # the test shows nothing
