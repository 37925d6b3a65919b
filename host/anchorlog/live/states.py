"""What a channel can show, and why it can sound, with the words that page and terminal use for each."""

from dataclasses import dataclass
from enum import StrEnum


class State(StrEnum):
    """In order of urgency: the page puts the worst first."""

    EXCEEDED = "exceeded"
    NO_DATA = "no_data"
    SENSOR = "sensor"
    SENSOR_MOVED = "sensor_moved"
    WRONG_SCALE = "wrong_scale"
    STOPPED = "stopped"
    PAUSED = "paused"
    WARNING = "warning"
    STARTING = "starting"
    IDLE = "idle"
    MODES = "modes"
    PULL = "pull"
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
    SENSOR = "sensor"
    SENSOR_MOVED = "sensor_moved"
    WRONG_SCALE = "wrong_scale"
    STOPPED = "stopped"
    NO_DATA = "no_data"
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
    State.NO_DATA: StateWords("No data", Tone.BLIND, "Nothing is coming from this source."),
    State.SENSOR: StateWords("Sensor fault", Tone.BLIND, "The sensor is dead or frozen."),
    State.SENSOR_MOVED: StateWords("Sensor moved", Tone.BLIND, "It has turned or come off the frame."),
    State.WRONG_SCALE: StateWords("Wrong scale", Tone.BLIND, "It misreads gravity, and so the level too."),
    State.STOPPED: StateWords("Not watching", Tone.BLIND, "The watch was stopped on the rig."),
    State.PAUSED: StateWords("Paused", Tone.BLIND, "The watch is paused on the rig."),
    State.WARNING: StateWords("Warning", Tone.WARN),
    State.STARTING: StateWords("Starting", Tone.QUIET, "Waiting for the first reading."),
    State.IDLE: StateWords("Not watching", Tone.QUIET, "Start the watch on the rig."),
    State.MODES: StateWords("Heel drops", Tone.QUIET, "The rig is recording heel drops, and raises no alarm."),
    State.PULL: StateWords("Pull test", Tone.BUSY),
    State.OK: StateWords("Within limit", Tone.CALM),
}

CAUSE_WORDS = {
    Cause.VERTICAL: CauseWords("Over limit", Tone.ACT, "over the limit, vertically"),
    Cause.HORIZONTAL: CauseWords("Over limit", Tone.ACT, "over the limit, horizontally"),
    Cause.SENSOR: CauseWords("Sensor fault", Tone.BLIND, "sensor fault", "Check the sensor now."),
    Cause.SENSOR_MOVED: CauseWords("Sensor moved", Tone.BLIND, "sensor moved", "Fix the sensor to the frame again."),
    Cause.WRONG_SCALE: CauseWords("Wrong scale", Tone.BLIND, "wrong scale", "Use another sensor here."),
    Cause.STOPPED: CauseWords("Not watching", Tone.BLIND, "the rig stopped watching", "Start the rig's watch again."),
    Cause.NO_DATA: CauseWords("No data", Tone.BLIND, "no data", "Check the sensor now."),
    Cause.NO_RECORD: CauseWords("Not recording", Tone.WARN, "the rig's card has failed", "Put a good card in the rig."),
    Cause.BATTERY_LOW: CauseWords("Battery low", Tone.WARN, "the rig's battery is low", "Change the rig's battery."),
    Cause.FLAW: CauseWords("Record incomplete", Tone.WARN, "a flaw in the record", "Check the sensor."),
}

CALLS = tuple(cause for cause, words in CAUSE_WORDS.items() if words.tone is Tone.ACT)  # for the agreed action
