"""One pin of a job, by button presses alone, on a card that stalls. Arguments: "folder" or "fat"; 0, 1 or 2."""

import sys

from small_heap import card_image, make_bench, scenarios, tell

number = int(sys.argv[2])
bench = make_bench(card_image() if sys.argv[1] == "fat" else "card", seed=number, spares=2, file_blocks=1024)
bench.run(2)
bench.board.card.stall_ms, bench.board.card.stall_every = 500, 7
bench.rig_up(scenarios.Rigging(scenarios.pin_holding((18.0, 14.0, 19.0)[number])))
scenarios.start_pull(bench, position=scenarios.POSITIONS[number])
said = scenarios.finish_pull(bench)
bench.run(3)
tell(said=said, screen=bench.board.screen.hex(), resets=bench.resets)
