"""What the firmware takes of the heap; with the argument "simulator", also what that adds."""

import gc
import sys

gc.threshold(4096)


def load(*names):
    for name in names:
        __import__(name)
    gc.collect()
    return gc.mem_alloc()


print(load("anchorrig.app", "anchorrig.drivers.card"))
if "simulator" in sys.argv:
    from small_heap import SimBoard

    with open(sys.argv[0].replace("footprint.py", "power_cuts.py")) as file:
        longest_script = compile(file.read(), "script", "exec")
    board = SimBoard("card", "flash")
    board.hardware = None  # the drivers' buffers are the firmware's
    print(load())
