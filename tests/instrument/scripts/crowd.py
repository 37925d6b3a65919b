"""A knock, and then a crowd at 15 % g, under a limit of 10."""

from small_heap import card_image, make_bench, scenarios, tell

bench = make_bench(card_image(), spares=2, file_blocks=256)
scenarios.start_watch(bench)
stand = scenarios.Stand()
stand.crowd = scenarios.Crowd(stand)
bench.clamp_to(stand)
bench.run(2)

relay = set()
timer = bench.board.clock.every(10, lambda: relay.add(bench.board.relay_on))
stand.knock(bench.now_s + 1)
bench.run(8)
timer.cancel()

start_s = bench.now_s
stand.crowd.play(start_s, 15.0)
bench.run_until(lambda: not bench.board.relay_on, 20)
tell(relay_during_knock=sorted(relay), delay_s=bench.now_s - start_s)
