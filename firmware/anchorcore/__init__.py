"""What rig and host must agree on. No I/O; runs on MicroPython and CPython."""

VERSION = "0.2.0"

# Goes into every log's header. Raise it when the pull rule or the alarm rule decides differently.
RULE_VERSION = 2
