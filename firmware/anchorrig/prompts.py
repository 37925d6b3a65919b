"""The words of a pull test. Each line fits the screen's 21 characters."""

RAISE = "RAISE"
HANDS_OFF = "HANDS OFF"
PASSED = "PASSED"
SLIPPING = "SLIPPING"
EASE = "EASE"
RELEASE = "RELEASE"

# Why a hold will not pass.
PUMPING = "pumping"
WIND = "wind"
CREEP = "creep"
GAUGE_SILENT = "gauge_silent"
GAUGE_DISTURBED = "gauge_disturbed"

WARNINGS = {
    PUMPING: "DO NOT PUMP",
    WIND: "WIND ON THE WIRE",
    GAUGE_SILENT: "WIRE DOES NOT MOVE",
    GAUGE_DISTURBED: "GAUGE WAS MOVED",
}
ADVICE = {
    PUMPING: "Let go of the handle",
    WIND: "Shield the wire",
    CREEP: "The pin still creeps",
    GAUGE_SILENT: "Is the wire hooked?",
    GAUGE_DISTURBED: "Keep off the gauge",
}
REASONS_TO_STOP = {
    PUMPING: "Pumping spoils holds",
    WIND: "Too much wind",
    CREEP: "The pin slips",
    GAUGE_SILENT: "Wire does not move",
    GAUGE_DISTURBED: "Gauge was moved",
}
