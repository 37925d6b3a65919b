"""A watch or a pull, until the power is cut in a random sector write. Arguments: a seed, and where.

With "recording" the cut hits a running log. With "anywhere" it may also hit the making of files.
"""

import sys
from binascii import crc32

from small_heap import FIRST_TIME, Bench, card_image, make_bench, scenarios, tell

from anchorcore import logformat
from anchorsim.prng import Random

seed = int(sys.argv[1])
random = Random(seed)


class WitnessedImage:
    """Tells of every log block that reached the card whole."""

    def __init__(self, image):
        self.sectors, self.read, self._write = image.sectors, image.read, image.write

    def write(self, sector, data):
        self._write(sector, data)
        found = logformat.inspect(data)
        if found:
            tell(log=found[3].hex(), block=found[4], crc=crc32(data[:508]))


class CutBench(Bench):
    def restart(self, off_ms=0):
        recording, watch = self.rig.activity.recording, self.rig.settings.get("watch")
        series = recording and (watch["series"] if watch else recording.log.log_id.hex())
        t_ms = recording and recording.time_of(self.board.clock.ticks_ms())
        tell(cut=self.resets[-1], series=series, t_ms=t_ms, making_files=self.rig.store.making_files)
        sys.exit()


def cut_a_log(writes):
    card.cut_power_at_write(1 + random.below(writes))
    bench.run(40)
    raise RuntimeError("the rig stopped writing:\n" + bench.rig.screen.words())


def stop_unless_the_card_is_taken():
    bench.run(1)
    bench.run_until(lambda: not bench.rig.store.making_files, 60)
    if bench.rig.store.fault:
        tell(refused=bench.rig.store.fault)
        sys.exit()


# Files so small that a watch goes on into a second within the writes that may be cut.
bench = make_bench(WitnessedImage(card_image()), CutBench, seed, spares=8, file_blocks=28)
card = bench.board.card
if bench.rig.recording:  # a watch has resumed
    if random.below(3) == 0:
        cut_a_log(30)
    stop_unless_the_card_is_taken()
    bench.crew.press("STOP")
    bench.board.press("down")
    while bench.rig.recording:
        bench.step()
    bench.board.press("ok")  # the summary
if sys.argv[2] == "anywhere" and not FIRST_TIME:
    card.cut_power_at_write(1 + random.below(30))
stop_unless_the_card_is_taken()
card.cut_power_at_write(0)  # too little was written: call it off
if random.below(2):
    scenarios.start_watch(bench)
    bench.board.acceleration_g = lambda t_s: (0.0, 0.0, 1.0)
    cut_a_log(30)
bench.rig_up(scenarios.Rigging(scenarios.pin_holding(16.0)))
scenarios.start_pull(bench)
cut_a_log(12)
