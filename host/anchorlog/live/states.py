"""What a channel can show, and why it can sound, with the words that page and terminal use for each."""

from dataclasses import dataclass
from enum import StrEnum


class State(StrEnum):
    """In order of urgency: the page puts the worst first."""

    EXCEEDED = "exceeded"
    OVERLOAD = "overload"
    CREEP = "creep"
    SLACK = "slack"
    ACTION = "action"
    NO_DATA = "no_data"
    NO_GUSTS = "no_gusts"
    SLOWED = "slowed"
    STUCK = "stuck"
    STALE_FORECAST = "stale_forecast"
    SENSOR = "sensor"
    SENSOR_MOVED = "sensor_moved"
    WRONG_SCALE = "wrong_scale"
    STOPPED = "stopped"
    PAUSED = "paused"
    SECURED = "secured"
    WARNING = "warning"
    UNPROVEN = "unproven"
    NO_FORECAST = "no_forecast"
    STARTING = "starting"
    IDLE = "idle"
    MODES = "modes"
    PULL = "pull"
    COMING = "coming"
    OK = "ok"


class Tone(StrEnum):
    """The page's colours. Only a fresh reading within the limit is calm."""

    ACT = "act"
    BLIND = "blind"
    WARN = "warn"
    QUIET = "quiet"
    BUSY = "busy"
    CALM = "calm"


class Cause(StrEnum):
    """In order of urgency. The values are those in the logs."""

    VERTICAL = "vertical"
    HORIZONTAL = "horizontal"
    EXCEEDED = "exceeded"
    OVERLOAD = "overload"
    CREEP = "creep"
    SLACK = "slack"
    ACTION = "action"
    FORECAST = "forecast"
    SENSOR = "sensor"
    SENSOR_MOVED = "sensor_moved"
    WRONG_SCALE = "wrong_scale"
    STOPPED = "stopped"
    NO_DATA = "no_data"
    NO_GUSTS = "no_gusts"
    SLOWED = "slowed"
    STUCK = "stuck"
    STALE_FORECAST = "stale_forecast"
    NO_RECORD = "no_record"
    BATTERY_LOW = "battery_low"
    FLAW = "flaw"


@dataclass(frozen=True)
class StateWords:
    title: str
    tone: Tone
    hint: str = ""  # where the source gives no reason of its own


@dataclass(frozen=True)
class CauseWords:
    title: str
    tone: Tone
    words: str
    remedy: str = ""  # a call to act has the agreed action instead


STATE_WORDS = {
    State.EXCEEDED: StateWords("Over limit", Tone.ACT),
    State.OVERLOAD: StateWords("Over limit", Tone.ACT),
    State.CREEP: StateWords("Pin moving", Tone.ACT),
    State.SLACK: StateWords("Guy slack", Tone.ACT),
    State.ACTION: StateWords("Act now", Tone.ACT),
    State.NO_GUSTS: StateWords("No gusts", Tone.BLIND, "The sensor does not show gusts."),
    State.SLOWED: StateWords("Too slow", Tone.BLIND, "Readings come too seldom to show a gust. Check its battery."),
    State.STUCK: StateWords("Sensor stuck", Tone.BLIND, "It shows one value. Check the cups and the cable."),
    State.STALE_FORECAST: StateWords("Old forecast", Tone.BLIND, "Get a forecast by other means."),
    State.NO_DATA: StateWords("No data", Tone.BLIND, "Nothing is coming from this source."),
    State.SENSOR: StateWords("Sensor fault", Tone.BLIND, "The sensor is dead or frozen."),
    State.SENSOR_MOVED: StateWords("Sensor moved", Tone.BLIND, "It has turned or come off the frame."),
    State.WRONG_SCALE: StateWords("Wrong scale", Tone.BLIND, "It misreads gravity, and so the level too."),
    State.STOPPED: StateWords("Not watching", Tone.BLIND, "The watch was stopped on the rig."),
    State.PAUSED: StateWords("Paused", Tone.BLIND, "The watch is paused on the rig."),
    State.WARNING: StateWords("Warning", Tone.WARN),
    State.SECURED: StateWords("Structure closed", Tone.WARN),
    State.UNPROVEN: StateWords("Not proven", Tone.WARN),
    State.NO_FORECAST: StateWords("No forecast", Tone.QUIET, "There is no fresh forecast."),
    State.STARTING: StateWords("Not yet watched", Tone.QUIET, "Waiting for the first reading."),
    State.IDLE: StateWords("Not watching", Tone.QUIET, "Start the watch on the rig."),
    State.MODES: StateWords("Heel drops", Tone.QUIET, "The rig is recording heel drops, and raises no alarm."),
    State.PULL: StateWords("Pull test", Tone.BUSY),
    State.COMING: StateWords("Wind to come", Tone.BUSY),
    State.OK: StateWords("Within limit", Tone.CALM),
}

CAUSE_WORDS = {
    Cause.VERTICAL: CauseWords("Over limit", Tone.ACT, "over the limit, vertically"),
    Cause.HORIZONTAL: CauseWords("Over limit", Tone.ACT, "over the limit, horizontally"),
    Cause.EXCEEDED: CauseWords("Wind over limit", Tone.ACT, "wind over a limit"),
    Cause.OVERLOAD: CauseWords("Guy over limit", Tone.ACT, "the guy's force is over its limit"),
    Cause.CREEP: CauseWords("Pin moving", Tone.ACT, "the guy's pin is moving"),
    Cause.SLACK: CauseWords("Guy slack", Tone.ACT, "the guy has gone slack"),
    Cause.ACTION: CauseWords("Wind: act now", Tone.ACT, "wind near a limit"),
    Cause.FORECAST: CauseWords("Forecast: act now", Tone.ACT, "the forecast calls for action"),
    Cause.SENSOR: CauseWords("Sensor fault", Tone.BLIND, "sensor fault", "Check the sensor now."),
    Cause.SENSOR_MOVED: CauseWords("Sensor moved", Tone.BLIND, "sensor moved", "Fix the sensor to the frame again."),
    Cause.WRONG_SCALE: CauseWords("Wrong scale", Tone.BLIND, "wrong scale", "Use another sensor here."),
    Cause.STOPPED: CauseWords("Not watching", Tone.BLIND, "the rig stopped watching", "Start the rig's watch again."),
    Cause.NO_DATA: CauseWords("No data", Tone.BLIND, "no data", "Check the sensor now."),
    Cause.NO_GUSTS: CauseWords("No gusts", Tone.BLIND, "no gusts", "Check the anemometer now."),
    Cause.SLOWED: CauseWords("Too slow", Tone.BLIND, "too few readings", "Check the anemometer now."),
    Cause.STUCK: CauseWords("Sensor stuck", Tone.BLIND, "stuck on one value", "Check the anemometer now."),
    Cause.STALE_FORECAST: CauseWords("Old forecast", Tone.BLIND, "no fresh forecast", "Get a forecast by other means."),
    Cause.NO_RECORD: CauseWords("Not recording", Tone.WARN, "the rig's card has failed", "Put a good card in the rig."),
    Cause.BATTERY_LOW: CauseWords("Battery low", Tone.WARN, "the rig's battery is low", "Change the rig's battery."),
    Cause.FLAW: CauseWords("Record incomplete", Tone.WARN, "a flaw in the record", "Check the sensor."),
}

CALLS = tuple(cause for cause, words in CAUSE_WORDS.items() if words.tone is Tone.ACT)  # for the agreed action
EXCEEDING = (Cause.VERTICAL, Cause.HORIZONTAL, Cause.EXCEEDED, Cause.OVERLOAD)
NO_ACTION_STATED = "The job states no action. Call the person responsible."
