"""NMEA's MWV sentence over a serial port, TCP or UDP."""

import asyncio
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing
from functools import partial

import serial

from anchorcore.windnmea import BAUD, MwvReader
from anchorlog.errors import AnchorlogError
from anchorlog.live.wind.source import QUIET_S, OneSender, Take, Trouble, WindSample, WindSource, datagrams, listener

PORT = 10110  # IANA's nmea-0183


class _Sentences:
    def __init__(self, take: Take, trouble: Trouble) -> None:
        self._take = take
        self._trouble = trouble
        self._reader = MwvReader()
        self._read_s = time.monotonic()

    def feed(self, data: bytes) -> None:
        speeds_ms, now_s = self._reader.feed(data), time.monotonic()
        # Readings that were held up come all at once. Given one time, a gust among them would be averaged away.
        step_s = min(1.0, (now_s - self._read_s) / max(1, len(speeds_ms)))
        for number, speed_ms in enumerate(speeds_ms, 1):
            self._take(WindSample(speed_ms, age_s=step_s * (len(speeds_ms) - number)))
        if speeds_ms:
            self._read_s = now_s
            if speeds_ms[-1] is None:
                self._trouble("The anemometer marks its readings as void. Check it for ice, dirt and power.")
        elif now_s - self._read_s > QUIET_S:
            self._trouble("No MWV sentence comes. Check the cable and the baud rate, and set the sensor to NMEA.")


class NmeaSerial(WindSource):
    def __init__(self, text: str) -> None:
        match = re.fullmatch(r"([^@]+)(?:@([1-9][0-9]{2,5}))?", text)
        if not match:
            raise AnchorlogError(f"Write the port, and its baud rate unless that is {BAUD}: nmea:COM5@9600.")
        self.address = self._port = match[1]
        self._baud = int(match[2] or BAUD)

    async def read(self, take: Take, trouble: Trouble) -> None:
        sentences = _Sentences(take, trouble)
        port = serial.Serial(baudrate=self._baud, timeout=0.2, exclusive=True)
        port.port = self._port
        thread = ThreadPoolExecutor(1)  # its own: a driver that hangs must hold up nothing else
        run = partial(asyncio.get_running_loop().run_in_executor, thread)
        try:
            await run(port.open)
            while True:
                sentences.feed(await run(lambda: port.read(port.in_waiting or 1)))
        finally:
            thread.submit(port.close)
            thread.shutdown(wait=False)


class NmeaTcp(WindSource):
    def __init__(self, text: str) -> None:
        match = re.fullmatch(r"((?:[A-Za-z0-9-]{1,63}\.)*[A-Za-z0-9-]{1,63})(?::([0-9]{1,5}))?", text)
        if not match or not 0 < int(match[2] or PORT) < 65536:
            raise AnchorlogError(f"Write the device's address and port: nmea-tcp:192.168.1.20:{PORT}.")
        self._host, self._port = match[1], int(match[2] or PORT)
        self.address = f"{self._host}:{self._port}"

    async def read(self, take: Take, trouble: Trouble) -> None:
        async with asyncio.timeout(QUIET_S):
            reader, writer = await asyncio.open_connection(self._host, self._port)
        sentences = _Sentences(take, trouble)
        try:
            while True:
                async with asyncio.timeout(QUIET_S):  # a device that lost its power never hangs up
                    data = await reader.read(65536)
                if not data:
                    raise ConnectionError("it closed the connection")
                sentences.feed(data)
                await asyncio.sleep(0)
        finally:
            writer.close()


class NmeaUdp(WindSource):
    def __init__(self, text: str) -> None:
        self._at = listener(text, PORT)
        self.address = f"UDP {self._at}"

    async def read(self, take: Take, trouble: Trouble) -> None:
        sentences, one = _Sentences(take, trouble), OneSender(self._at.sender, trouble)
        async with aclosing(datagrams(self._at, trouble)) as received:
            async for datagram in received:
                if b"MWV" not in datagram.data:
                    sentences.feed(b"")
                elif one.admits(datagram.sender):
                    sentences.feed(datagram.data + b"\n")
