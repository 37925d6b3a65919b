"""Running a source or a client beside a test, on loopback only."""

import asyncio
import socket
from contextlib import asynccontextmanager, suppress


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@asynccontextmanager
async def running(coroutine):
    task = asyncio.create_task(coroutine)
    try:
        await asyncio.sleep(0.02)
        yield task
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


async def until(holds, within_s=20):
    async with asyncio.timeout(within_s):
        while not holds():
            await asyncio.sleep(0.02)
