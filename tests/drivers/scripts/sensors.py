"""Both kinds of sampling, with noise, spikes and stalls. Runs on either interpreter."""

import gc
import json
import math
import sys
from binascii import crc32

from anchorrig.drivers.adxl345 import Accelerometer
from anchorsim.board import SimBoard


def digest():
    board = SimBoard("card", "flash", seed=int(sys.argv[2]), start_ticks_ms=2**30 - 5000)
    board.acceleration_g = lambda t_s: (0.1 * math.sin(7 * t_s), 0.0, 1 + 0.2 * math.sin(13 * t_s))
    board.cell.spike_chance, board.card.stall_ms, board.card.stall_every = 0.05, 500, 3
    board.clock.every(100, lambda: setattr(board, "load_kn", board.load_kn + 0.03))
    hardware, sensor = board.hardware, board.hardware.accelerometer
    hardware.card.mount()
    hardware.pull_sampler.start()
    sensor.start()
    crc = count = 0
    with hardware.card.open("/A.ALG", "wb") as file:
        for turn in range(300):
            hardware.drain()
            while sample := hardware.pull_sampler.take() or sensor.take() and (sensor.sample_ms, sensor.x, sensor.z):
                crc, count = crc32(repr(sample).encode(), crc), count + 1
            if turn % 20 == 0:
                file.write(bytes(512))
            hardware.time.sleep_ms(30)
    return [count, crc, board.clock.now_us, hardware.system.serial]


class TenSamplesWaiting:
    """A bus that, unlike the model, allocates nothing itself."""

    def write(self, address, data):
        return True

    def read_into(self, address, register, buffer):
        buffer[0] = 10 if register == 0x39 else 0xE5
        return True


def allocation():
    board = SimBoard("card", "flash")
    hardware = board.hardware
    sensor = hardware.accelerometer = Accelerometer(TenSamplesWaiting(), board.clock)
    sensor.start()
    gc.collect()
    before, count = gc.mem_alloc(), 0
    for _ in range(200):
        board.clock.sleep_ms(50)
        hardware.drain()
        while sensor.take():
            count += 1
    allocated = gc.mem_alloc() - before
    return [count, allocated]


print(json.dumps(globals()[sys.argv[1]]()))
