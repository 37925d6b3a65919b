"""Every warning's code, and what it does to the verdict. docs/warnings.md is generated from this table."""

from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    NOTE = "note"  # the result allows for it already, or does not rest on it
    CONDITION = "condition"  # something to do or to confirm, which the engineer may take on
    DOUBT = "blocker: not established"  # the input is in doubt
    SHORT = "blocker: not met"  # something is known to fall short


@dataclass(frozen=True)
class Code:
    severity: Severity
    meaning: str


_SHORT = {
    "anemometer_required": "The Danish factor is under 1.4, and no anemometer stands in free wind.",
    "exceeded": "A stand moved more than its limit.",
    "factor_too_low": "The load factor is under what Denmark asks with this watch on the wind.",
    "load_class_not_allowed": "The structure's book, or the days of use, do not allow the stated load class.",
    "no_capacity": "A test held nothing, so no number of these pins will do.",
    "plate_too_small": "A foot plate is smaller than its downforce needs.",
    "too_few_installed": "A point has fewer pins than it needs.",
    "too_little_ballast": "A point has less ballast than it needs.",
    "under_minimum": "A stand's natural frequency is under the minimum.",
    "wind_exceeded": "The wind passed a limit before its action was recorded as done.",
}

_DOUBT = {
    "counted_other_pin": "The crew counted another pin than the job now has there, so none is known to be in.",
    "inspection_fault": "The crew's newest inspection found a fault.",
    "friction_unknown": "Ballast is pulled sideways, and no friction is stated.",
    "implausible_test": "A test is over 300 kN, or gives over ten times the table's value for its pin in dense sand.",
    "outside_table": "Neither tests, a tent book nor the table give this pin a capacity.",
    "record_incomplete": "A fault in a stand's record, which is otherwise a note or a condition, leaves it unproved.",
    "tests_missing": "The rig made a test for this job that the archive lacks.",
    "uplift_sign_doubtful": "In a table of reactions, the structure's own weight lifts it.",
    # Of a stand's records
    "alarm_disagrees": "The rig raised an alarm that the samples do not bear out.",
    "clipped": "The sensor reached the end of its range.",
    "crowd_mass_unknown": "The frequencies are of the empty stand, and the masses are not stated.",
    "frozen": "The sensor repeated one reading for over a second.",
    "held_readings": "A table repeats each reading so long that it could hide a crowd.",
    "low_peak": "The record has a peak under the minimum frequency, which may be a mode.",
    "no_log": "A position has no record.",
    "no_vertical_mode": "No vertical natural frequency was found.",
    "outside_time": "The record lies wholly outside the stand's time.",
    "part_missing": "One of a watch's files is missing.",
    "patchy": "Short holes in the record add up to over 1 s in 6.",
    "resumed": "The watch began again after a reset of unknown length.",
    "sensor_alarm": "The rig raised an alarm for its sensor.",
    "sensor_moved": "Gravity turned by over 15°: the sensor fell, or was taken off or turned.",
    "start_unclear": "A record starts in an hour that came twice, or not at all.",
    "time_uncovered": "No sound record covers a part of the stand's time.",
    "time_zone_needed": "The clocks change or differ, and the job states no time zone.",
    "too_short": "The record has under 10 s.",
    "too_slow": "The record has under 20 samples a second.",
    "two_sways_needed": "Sway was not found in two directions.",
    "uncalibrated": "The accelerometer was not calibrated.",
    "unreadable": "Rows have no usable reading or time.",
    "wrong_scale": "Gravity reads over 15 % off, so the unit or the calibration is wrong.",
    # Of the wind's records
    "no_wind_record": "There is no record of the wind.",
    "wind_gap": "The wind is not known for some of the time.",
    "wind_mean_unknown": "The record has no 10-minute mean, in a wind that may have passed its limit.",
    "wind_start_unknown": "A record of the wind has no start, so it covers no day.",
    "wind_too_short": "The record is too short to show a gust.",
}

_CONDITIONS = {
    # Of the job
    "anemometer_low": "The anemometer is under the terrain's least height. A note if the job has no anemometer.",
    "bearing_unknown": "A foot presses on soft or unknown ground, for which no bearing pressure is given.",
    "book_expired": "The tent book's `valid_until` is before the last day of use.",
    "count_over_job": "The crew counted more than the job's `installed`.",
    "entries_not_counted": "The crew's entries are for a point or a job id that the job no longer has.",
    "days_of_use_unknown": "A rule needs `start` and `end`.",
    "geotechnical_design_required": "The span is over 10 m: design the anchors to EN 1997 (DK 4.2).",
    "group_over_six": "More than six pins at one point need a proof of their own.",
    "implausible_force": "A force is under 0.2 kN.",
    "no_forces": "The job has tests but no forces, so no anchoring is checked.",
    "no_weather_plan": "A wind limit under the site's 50-year wind has no action.",
    "simulated": "The rig was simulated.",
    "stage_force_missing": "A point has a force in an earlier stage, but none in the last.",
    "weather_plan_incomplete": "The weather plan lacks who decides, what is watched, or the lead time.",
    "wind_pressure_unknown": "It is not stated which wind the forces are for.",
    "wind_speed_unknown": "The wind limit has no speed without the height and the terrain.",
    # Of a capacity without tests
    "coefficient_unconfirmed": "The table's value for a steep pull in stiff clay is unconfirmed.",
    "groundwater_not_covered": "This capacity takes no account of groundwater at the surface.",
    "groundwater_unknown": "The table for clean sand needs to know where the groundwater is.",
    "sand_may_be_clean": "The table's dense sand is unsafe for clean sand.",
    "stated_above_table": "A tent book states more than the table gives.",
    "unusual_diameter": "The pin is over 15 cm thick.",
    # Of the tests
    "calibration_age_unknown": "A date is missing, so the calibration's age is unknown.",
    "calibration_old": "The calibration was over a year old.",
    "creep_not_checked": "A peak load shows no creep. A note if the job chose the peak procedure, outside Denmark.",
    "gauge_disturbed": "The gauge ran backwards under load.",
    "logs_not_counted": "The archive has tests under no job, or under a near miss of this job's id.",
    "movement_unknown": "A typed test does not say how far the pin moved, and the job has a `movement_limit`.",
    "no_archive": "A capacity is untested, and the archive with this job's logs is not there.",
    "not_calibrated": "The rig had no calibration, so the test proves nothing.",
    "rig_disagrees": "The rig showed another result than the host finds. The safer governs.",
    "same_pin_suspected": "The pin behaved as one that has been pulled before.",
    "starts_loaded": "A scale's record starts under load: check its zero.",
    "test_angle_unknown": "A test has no angle, so it can only lower.",
    "test_date_unknown": "A test has no date.",
    "test_out_of_date": "A test is from over a year before the days of use, or after them, so it can only lower.",
    "test_pin_unknown": "A test is of no pin type in the job, so it can only lower, and lowers every type.",
    "test_zone_unknown": "A test is of no zone in the job, so it can only lower, and lowers every zone.",
    "tested_pin_differs": "A test was made on a larger pin than is planned, so it can only lower.",
    "tests_ageing": "A test is from over 90 days before the days of use.",
    "tests_from_other_job": "Tests from another site count only if the ground is comparable (DK 4.7).",
    "tests_much_steeper": "The pull is over 45° flatter than its tests.",
    "uneven_ground": "The highest test is over twice the lowest.",
    "void_test_weak": "A void test stayed under the load that the plan needs.",
    "weak_test_excluded": "A weak test was discarded on the rig, or is excluded while the capacity is untested.",
    "weak_test_lost": "A pin that gave was discarded on the rig, and its log is missing.",
    "wetness_unknown": "It is not stated how wet the ground was when tested, and may be in use.",
    # Of a table or a log
    "axes_missing": "The table lacks x, y or z.",
    "log_damaged": "Blocks of the log are lost.",
    "may_be_cut": "The table may have lost its end.",
    "readings_doubted": "Readings that make no physical sense were set aside.",
    "rows_skipped": "A node in a table of reactions has no forces.",
    "rows_unread": "Rows of the table could not be read.",
    "time_unit_assumed": "The time column has no unit, and one was assumed.",
    "unreadable_cells": "Cells of the table could not be read.",
    # Of reactions
    "cases_left_out": "A case that does not count needs more than any that does.",
    "factored_whole": "Combinations are factored whole, with any relieving weight in them.",
    "group_twists": "A group's nodes push against each other, and only their sum is held.",
    "no_uplift": "Nothing in the table ever lifts: check the axis and its sign.",
    "nodes_left_out": "Nodes have no force in the cases that count.",
    # Of stands
    "alarm_set_aside": "A higher limit in the job sets aside an alarm that sounded.",
    "clock_offset_differs": "A clock's offset from UTC was not the site's, and its times were converted.",
    "exceeded_outside": "The limit was passed outside the stand's time, or in a trimmed part.",
    "limit_above_guidance": "The stand's limit is over 20 % g (DK 3.7).",
    "log_excluded": "A stand's record is excluded.",
    "modes_not_met": "The stand's natural frequencies are not shown to meet their minimums.",
    "moved_before_trim": "The sensor was moved in the part that is trimmed off.",
    "near_minimum": "A natural frequency is close to its minimum.",
    "no_stated_time": "The stand has no start and end, so only the logged time is judged.",
    "unknown_stand": "The job has logs for a stand that it does not list.",
    "vertical_assumed": "The record has no gravity, and z was taken as vertical.",
    "vertical_mismatch": "The stated vertical is not the one that gravity shows.",
    # Of the wind and the guys
    "anemometer_never_moved": "The anemometer reads nought throughout.",
    "days_of_use_not_over": "The days of use are not over, so the wind is judged only so far.",
    "wind_unwatched_when_closed": "The wind was not watched while the site was closed.",
    "forecast_calls_for_action": "A forecast reaches the share of a limit at which its action is called for.",
    "guy_alarm": "A guy was overloaded or slack, its pin crept, or its sensor failed.",
    "guy_over_book": "A guy took over 10 % more than the tent book gives for that wind.",
    "inspect_anchors": "The wind reached a warning level: inspect the anchors.",
    "mast_height_assumed": "The anemometer's height is not stated, and is taken as the lowest structure's.",
    "wind_exceeded_outside_use": "The wind passed a limit outside the days of use.",
    "forecast_without_gusts": "The forecast has no gusts, and is judged by its mean.",
    "mast_too_low": "The anemometer is too low to show that the wind is within its limit.",
    "wind_limit_unknown": "A structure has no wind limit to watch.",
}

_NOTES = {
    # Of the plan
    "angle_mismatch": "The stated angle and the components' own differ by over 5°. The steeper governs.",
    "blocker_not_accepted": "The job accepts a blocker, which changes nothing.",
    "depth_reduced": "The pin is too thin for all its depth to count.",
    "force_not_scaled": "A force without `permanent` stays whole in a lower wind.",
    "ground_may_be_wet": "The tests' loads are reduced for wet ground (DK 4.1).",
    "partly_counted": "Places that the crew has not counted are taken as planned.",
    "pretension_unknown": "No reduced wind can be given for a force without `permanent`.",
    "stated_not_valid": "The stated capacity is for another soil or a flatter pull.",
    "weak_ground": "Another pin type tested weak in this ground, and lowers this one.",
    "wind_lowered_for_book": "Denmark asks a higher factor than the book's, so the allowed wind is lower.",
    # Of the tests
    "gap": "Readings are missing.",
    "gauge_silent": "The gauge did not follow the load, so a hold was not judged.",
    "log_cut_off": "The log has no end: the power failed, or the card was pulled.",
    "not_unloaded": "The test ends under load, so all its movement counts as permanent.",
    "other_pins_left_out": "Another job's tests of other pin types do not count.",
    "past_movement_limit": "A typed test moved past the limit, and counts in proportion.",
    "pin_came_out": "The pin came out, and counts at no more than it held.",
    "repeated_position": "Repeats at one position are one test.",
    "rig_fault": "The rig marked a fault during the test.",
    "same_log_twice": "One log was given twice, and is one test.",
    "test_angle_differs": "The job and the log give different angles. The flatter counts.",
    "test_excluded": "A person excluded a test.",
    "test_failed": "A pin held no load, and governs at 0 kN.",
    "test_void": "A test shows nothing, and does not count.",
    "tests_too_flat": "The tests are too flat to raise the capacity for this pull.",
    "too_few_tests": "Fewer than three tests can lower a capacity, but not raise it.",
    "too_noisy": "The gauge is too coarse or too shaky to show 20 mm/h.",
    "try_peak_procedure": "The record has no holds.",
    # Of a table
    "repeated_heading": "The headings come again further down.",
    "repeated_times": "Times repeat, so the rows are spaced evenly.",
    "time_backwards": "A time is out of order, and its reading counts as faulty.",
    "unit_overridden": "An option overrides the unit that the table states.",
    # Of stands
    "alarm_carried": "An alarm was still waiting when the watch began again.",
    "band_cut": "The record is too slow to show the whole band of frequencies.",
    "limit_overridden": "The job's limit differs from the one that the log was made with.",
    "trimmed": "A part of the log is trimmed off, with a reason.",
    "unwatched": "A phone was away for a while, and all its samples were fetched afterwards.",
    # Of the archive, the rig and the report
    "clock_not_set": "The rig's clock could not be set.",
    "clock_wrong": "The rig's clock is wrong.",
    "copies_differ": "A log arrived twice with different bytes.",
    "corrections_clash": "Two archives correct one log differently.",
    "font_lacks_characters": "The report's fonts lack some characters.",
    "kept_as_recorded": "What was stated at import differs from what is on record.",
    "log_not_archived": "A live log could not be put into the archive, and is in a file.",
    "log_not_fetched": "A log could not be fetched from the rig.",
    "log_unreadable": "A file on the card is no usable log.",
    "not_a_pico_2": "The board is not the one that the firmware is made for.",
    "not_started": "The firmware did not start after it was installed.",
    "other_firmware": "The rig's firmware is of another version.",
    "other_micropython": "The board's MicroPython is of another version.",
    "other_program": "The board held another program, which is kept.",
    "other_rig": "The calibration was saved from another rig.",
    "photo_missing": "A photo cannot be read.",
    "reactions_kept": "Reactions are kept in the archive, but a plan reads them from the job's file.",
    "rig_crashed": "The rig's firmware crashed, and its report was fetched.",
    "rig_job_stale": "The job has changed since it was put on the rig.",
    "samples_lost": "Live samples could not be stored.",
}

_CLASSES = {Severity.SHORT: _SHORT, Severity.DOUBT: _DOUBT, Severity.CONDITION: _CONDITIONS, Severity.NOTE: _NOTES}
CODES = {code: Code(severity, meaning) for severity, table in _CLASSES.items() for code, meaning in table.items()}
