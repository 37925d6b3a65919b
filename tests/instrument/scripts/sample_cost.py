"""How many of a stand's samples allocate on their way from the driver's ring into the log and the filters."""

import micropython
from small_heap import make_bench, scenarios, tell

from anchorrig.activities import watch

bench = make_bench("card", spares=1, file_blocks=64)
scenarios.start_watch(bench).play(0.0, 6.0, 2.0)
bench.run(4)
activity, samples, allocating = bench.rig.activity, 0, 0
watch.SAMPLES_PER_PASS = 1
for _ in range(30):
    bench.board.clock.sleep_ms(100)
    bench.rig.hardware.drain()
    more = True
    while more:
        before_bytes = micropython.mem_total()
        more = activity.take_samples()
        allocating += micropython.mem_total() > before_bytes
        samples += more
    bench.step()
tell(samples=samples, allocating=allocating)
