"""Files that the browser sends. They wait in a scratch folder, each under a name of our own."""

import asyncio
import secrets
import shutil
from concurrent.futures import Executor
from pathlib import Path

from aiohttp import web

from anchorlog.errors import AnchorlogError
from anchorlog.web.folders import plain_name
from anchorlog.web.serving import explained, refusal, reply

LARGEST_UPLOAD_BYTES = 500_000_000
MOST_WAITING = 500


class Uploads:
    def __init__(self, scratch: Path, pool: Executor) -> None:
        self._scratch = scratch
        self._pool = pool
        self._files: dict[str, Path] = {}

    async def receive(self, request: web.Request) -> web.Response:
        name, key = plain_name(request.query.get("name", "")), secrets.token_hex(8)
        if request.content_length is None or request.content_length > LARGEST_UPLOAD_BYTES:
            limit = f"{LARGEST_UPLOAD_BYTES // 10**6} MB"
            return refusal(f"{name} is over the page's limit of {limit}. `anchorlog import` takes larger files.")
        if len(self._files) >= MOST_WAITING:
            return refusal(f"{MOST_WAITING} files are waiting. Add or discard those first.")
        path, loop = self._scratch / key / name, asyncio.get_running_loop()
        try:
            path.parent.mkdir()
            with path.open("wb") as stream:
                async for piece in request.content.iter_chunked(2**20):
                    await loop.run_in_executor(self._pool, stream.write, piece)
                    if stream.tell() > LARGEST_UPLOAD_BYTES:  # it may have been sent packed
                        raise AnchorlogError(f"{name} is over the page's limit.")
            self._files[key] = path
        except (AnchorlogError, OSError) as error:
            return refusal(explained(error))
        finally:
            if key not in self._files:
                shutil.rmtree(path.parent, ignore_errors=True)
        return reply(file=key)

    def path(self, key: str) -> Path:
        if key not in self._files:
            raise AnchorlogError("That file is no longer waiting here. Drop it on the page again.")
        return self._files[key]

    def discard(self, key: str) -> None:
        if path := self._files.pop(key, None):
            shutil.rmtree(path.parent, ignore_errors=True)
