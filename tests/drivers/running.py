"""The part of the rig's loop that the drivers need."""

from collections import namedtuple

PullSample = namedtuple("PullSample", "ticks_ms counts wiper excitation flags")
MotionSample = namedtuple("MotionSample", "ticks_ms x y z after_gap")


def run_for(board, duration_ms, pass_ms=40, each_pass=None):
    end_ms = board.clock.now_ms + duration_ms
    while board.clock.now_ms < end_ms:
        board.hardware.drain()
        if each_pass:
            each_pass()
        board.clock.sleep_ms(pass_ms)


def pull_samples(board, duration_ms, pass_ms=40):
    samples = []

    def take():
        while sample := board.hardware.pull_sampler.take():
            samples.append(PullSample(*sample))

    run_for(board, duration_ms, pass_ms, take)
    return samples


def motion_samples(board, duration_ms, pass_ms=40):
    samples, sensor = [], board.hardware.accelerometer

    def take():
        while sensor.take():
            samples.append(MotionSample(sensor.sample_ms, sensor.x, sensor.y, sensor.z, sensor.after_gap))

    run_for(board, duration_ms, pass_ms, take)
    return samples


def steps_ms(samples):
    return [(later.ticks_ms - earlier.ticks_ms) % 2**30 for earlier, later in zip(samples, samples[1:], strict=False)]
