import pytest

from tests.drivers.running import motion_samples, run_for, steps_ms


@pytest.fixture
def ideal(board):
    board.accel.gain, board.accel.offset_g, board.accel.noise_g = (1, 1, 1), (0, 0, 0), 0
    return board


def test_counts_are_256_per_g_and_clip_at_8_g(ideal):
    ideal.acceleration_g = lambda t_s: (-0.5, 20.0, -20.0)
    ideal.hardware.accelerometer.start()
    assert motion_samples(ideal, 100)[-1][1:4] == (-128, 2047, -2048)


@pytest.mark.parametrize("clock_error", [-0.04, 0.0, 0.031])
@pytest.mark.parametrize("pass_ms", [3, 40, 120])
def test_every_sample_arrives_with_its_time_and_the_true_rate(ideal, clock_error, pass_ms):
    ideal.accel.clock_error = clock_error
    measured_ms = []
    ideal.acceleration_g = lambda t_s: measured_ms.append(t_s * 1000) or (len(measured_ms) % 1000 / 256, 0, 1)
    sensor = ideal.hardware.accelerometer
    sensor.start()
    samples = motion_samples(ideal, 12_000, pass_ms)

    assert [sample.x for sample in samples] == [(n + 1) % 1000 for n in range(len(samples))]
    assert sensor.gaps == 0 and not any(sample.after_gap for sample in samples)
    assert sensor.period_ns == pytest.approx(5e6 / (1 + clock_error), rel=5e-4)
    assert max(steps_ms(samples)) < 12
    for sample, true_ms in list(zip(samples, measured_ms, strict=False))[400:]:
        assert (sample.ticks_ms + 2000) % 2**30 == pytest.approx(true_ms, abs=5)


def test_the_rate_follows_a_warming_chip_past_the_wrap_of_the_microseconds(ideal):
    ideal.accel.frozen = True  # quicker, and the values do not matter here
    sensor = ideal.hardware.accelerometer
    sensor.start()
    motion_samples(ideal, 10_000, 120)
    ideal.accel.clock_error = 0.02
    motion_samples(ideal, 600_000, 120)
    assert sensor.period_ns == pytest.approx(5e6 / 1.02, rel=1e-4)


def test_an_overrun_is_one_gap_and_spoils_neither_time_nor_rate(board):
    sensor = board.hardware.accelerometer
    sensor.start()
    samples = motion_samples(board, 4000)
    board.clock.sleep_ms(600)
    samples += motion_samples(board, 4000)
    [after] = [index for index, sample in enumerate(samples) if sample.after_gap]
    lost = board.accel.samples_made - len(samples)
    assert steps_ms(samples)[after - 1] == pytest.approx(lost * 5 / 1.03, abs=10)
    assert (sensor.gaps, sensor.fifo_high_water) == (1, 33)
    assert sensor.period_ns == pytest.approx(5e6 / 1.03, rel=2e-3)


def test_the_ring_holds_two_seconds_and_then_shows_a_gap(board):
    board.hardware.accelerometer.start()
    run_for(board, 2200)
    assert not any(sample.after_gap for sample in motion_samples(board, 200))
    run_for(board, 4000)
    assert sum(sample.after_gap for sample in motion_samples(board, 200)) == 1


def test_an_unplugged_sensor_is_named_and_comes_back(board):
    sensor = board.hardware.accelerometer
    sensor.start()
    motion_samples(board, 1000)
    board.accel.unplugged = True
    assert motion_samples(board, 400) == []
    assert sensor.fault == "unplugged"

    board.accel.power_on()
    board.accel.unplugged = False
    assert motion_samples(board, 500)[0].after_gap
    assert (sensor.fault, sensor.gaps) == (None, 1)


def test_a_chip_that_reset_itself_is_set_up_again(board):
    board.hardware.accelerometer.start()
    motion_samples(board, 1000)
    board.accel.power_on()
    samples = motion_samples(board, 1300)
    assert samples[0].after_gap and len(samples) > 180


def test_a_stuck_bus_is_freed_before_a_sample_is_lost(board):
    board.hardware.accelerometer.start()
    samples = motion_samples(board, 1000)
    board.motion_bus.jam()
    samples += motion_samples(board, 1000)
    assert max(steps_ms(samples)) < 10 and board.hardware.accelerometer.gaps == 0


def test_a_register_byte_that_is_refused_is_no_reading(board):
    bus, identity = board.hardware.accelerometer._bus, bytearray(1)
    board.motion_bus.refused_writes = 1
    assert not bus.read_into(0x53, 0x00, identity)
    assert bus.read_into(0x53, 0x00, identity) and identity == b"\xe5"
