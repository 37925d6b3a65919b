"""A watch with card stalls, in which x counts the sensor's samples. Arguments: minutes, blocks to a file."""

import gc
import sys

from small_heap import card_image, make_bench, scenarios, tell

bench = make_bench(card_image(), spares=3, file_blocks=int(sys.argv[2]))
board = bench.board
scenarios.start_watch(bench)
board.acceleration_g = lambda t_s: (0.04 * (board.accel.samples_made % 5), 0.0, 1.0)
board.card.stall_ms, board.card.stall_every = 500, 5
bench.run(2)
start_s, made = bench.now_s, board.accel.samples_made
for _ in range(int(sys.argv[1]) * 2):
    bench.run(30)
    bench.run_until(lambda: not bench.rig.writer.waiting, 10)
    gc.collect()
    tell(heap_bytes=gc.mem_alloc(), relay_on=board.relay_on, faults=bench.rig.faults)
rate_hz = (board.accel.samples_made - made) / (bench.now_s - start_s)
board.card.stall_ms = 0
scenarios.stop_watch(bench)
tell(rate_hz=rate_hz, resets=bench.resets)
