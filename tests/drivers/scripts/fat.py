"""MicroPython's own FAT driver on our SD driver and the card's model. Leaves its image as card.img."""

import gc
import json
import sys

from anchorsim.board import SimBoard
from anchorsim.chips.card_image import FileImage, format_fat32
from anchorsim.clock import Reset


def sector(number):
    return bytes([number]) * 512


def mounted_with_spare(megabytes=40):
    board = SimBoard(format_fat32(FileImage("card.img", megabytes)), "flash")
    card = board.hardware.card
    assert card.mount() is None
    card.mkdir("/LOGS")
    with card.open("/LOGS/A.ALG", "wb") as file:
        file.write(bytes(512))
        file.seek(200 * 512)
    return board, card


def fails(action):
    try:
        action()
    except OSError:
        return True
    return False


def files():
    board, card = mounted_with_spare()
    before = board.card.writes
    with card.open("/LOGS/A.ALG", "r+b") as file:
        for number in range(200):
            file.write(sector(number))
    writes = board.card.writes - before
    with card.open("/LOGS/A.ALG", "r+b") as file:  # neither whole sectors nor in place
        file.seek(0, 2)
        file.write(b"tail")
    card.rename("/LOGS/A.ALG", "/LOGS/B.ALG")
    with card.open("/gone.json", "wb") as file:
        file.write(b"{}")
    card.remove("/gone.json")
    return {"writes": writes, "names": card.listdir("/LOGS"), "free_bytes": card.free_bytes()}


def two_files():
    board, card = mounted_with_spare()
    log, other = card.open("/LOGS/A.ALG", "r+b"), card.open("/other.txt", "wb")
    log.write(sector(1))
    other.write(b"still in the buffer")
    log.close()
    other.close()
    card.mount()
    return card.open("/other.txt").read().decode()


def full():
    board, card = mounted_with_spare(34)
    free_bytes = card.free_bytes()
    with card.open("/LOGS/B.ALG", "wb") as file:
        short_by = free_bytes - file.seek(1 << 26)
        return [short_by, fails(lambda: file.write(sector(1))), card.mounted]


def not_fat():
    image = FileImage("card.img", 40)
    card = SimBoard(image, "flash").hardware.card
    blank = card.mount()
    image.write(0, b"\xeb\x76\x90EXFAT   " + bytes(499) + b"\x55\xaa")
    return [blank, card.mount()]


def gpt():
    image = FileImage("card.img", 40)
    image.write(0, bytes(446) + b"\x00\x00\x02\x00\xee\xff\xff\xff\x01" + bytes(55) + b"\x55\xaa")
    image.write(1, b"EFI PART" + bytes(504))
    return SimBoard(image, "flash").hardware.card.mount()


def no_free_count():
    from anchorsim.bench import Bench

    bench = Bench(SimBoard(format_fat32(FileImage("card.img", 8000), free_count_known=False), "flash"), spares=2)
    bench.run(5)
    return [bench.rig.longest_pass_ms, bench.rig.faults, bench.rig.status()["card"]]


def pulled_out():
    board, card = mounted_with_spare()
    forgotten = card.open("/forgotten.txt", "wb")
    forgotten.write(b"never closed")
    reader = card.open("/LOGS/A.ALG")
    board.card.present = False
    seen = [fails(lambda: reader.read(512)), card.mounted, card.mount()]
    board.card.present = True
    writes = board.card.writes
    seen += [card.mount(), fails(lambda: forgotten.write(b"more")), fails(lambda: reader.read(512))]
    forgotten = reader = None
    gc.collect()
    return seen + [board.card.writes - writes, card.size("/LOGS/A.ALG")]


def cut():
    board, card = mounted_with_spare()
    board.card.cut_power_at_write(4)
    try:
        with card.open("/LOGS/A.ALG", "r+b") as file:
            for number in range(1, 10):
                file.write(sector(number))
    except Reset:
        card = board.restart().card
    card.mount()
    file = card.open("/LOGS/A.ALG")
    return [len(set(file.read(512))) == 1 for _ in range(6)]


print(json.dumps(globals()[sys.argv[1]]()))
