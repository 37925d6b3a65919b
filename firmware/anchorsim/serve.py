"""A simulated rig under MicroPython, with standard input and output as its USB port.

    micropython -m anchorsim.serve CARD FLASH

CARD is a folder, or a FAT32 image ending in .img. Give it one end of a pty, and `anchorlog --port` the other.
"""

import gc
import select
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from anchorsim.bench import Bench
    from anchorsim.clock import Clock


def sleep_for_real(clock: "Clock") -> None:
    """From now on an idle rig waits for the host instead of racing ahead, and ends when its port is closed."""
    incoming = select.poll()
    incoming.register(sys.stdin.buffer, select.POLLIN)
    sleep_virtually_ms = clock.sleep_ms

    def sleep_ms(duration_ms: int) -> None:
        for _, events in incoming.poll(duration_ms):
            if events & select.POLLHUP:
                sys.exit()
        sleep_virtually_ms(duration_ms)

    clock.sleep_ms = sleep_ms  # type: ignore[method-assign]


def on_stdio(card: str, flash_dir: str) -> "Bench":
    """Its USB code is the board's own."""
    # Without frequent collections, the compiler's garbage leaves a small heap in splinters.
    gc.threshold(4096)  # type: ignore[attr-defined]
    from anchorrig.drivers.usb import Usb
    from anchorsim.bench import Bench
    from anchorsim.board import SimBoard
    from anchorsim.chips.card_image import FileImage

    board = SimBoard(FileImage(card) if card.endswith(".img") else card, flash_dir)
    board.hardware.usb = Usb(sys.stdin.buffer, sys.stdout.buffer, select.poll)
    gc.threshold(20_000)  # type: ignore[attr-defined]
    return Bench(board, spares=1)


def serve(bench: "Bench") -> None:
    sleep_for_real(bench.board.clock)
    while True:
        bench.step()


if __name__ == "__main__":
    serve(on_stdio(sys.argv[1], sys.argv[2]))
