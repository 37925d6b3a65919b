"""Copies the logs out of card.img into card/LOGS, through its FAT."""

import os

import vfs


class Device:
    def __init__(self):
        self._file = open("card.img", "rb")  # noqa: SIM115

    def readblocks(self, sector, buffer):
        self._file.seek(sector * 512)
        self._file.readinto(buffer)

    def ioctl(self, operation, argument):
        return 512 if operation == 5 else 0


vfs.mount(vfs.VfsFat(Device()), "/card")
os.mkdir("card")
os.mkdir("card/LOGS")
for name in os.listdir("/card/LOGS"):
    with open("/card/LOGS/" + name, "rb") as source, open("card/LOGS/" + name, "wb") as copy:
        while data := source.read(4096):
            copy.write(data)
