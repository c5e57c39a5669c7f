#!/usr/bin/env python3
"""Starts a stock Firefox for Playwright, which drives it by WebDriver BiDi. $FIREFOX names the program.

Playwright always sets the colour scheme, by a command that Firefox ESR lacks. So this stands between the two, answers
that one command itself, and passes on all else.
"""

import asyncio
import json
import os
import re
import sys

from websockets.asyncio.client import connect
from websockets.asyncio.server import serve

LACKING = "emulation.setMediaFeaturesOverride"
LISTENING = "WebDriver BiDi listening on "


async def relay(playwright, address):
    async with connect(f"{address}/session", max_size=None, ping_interval=None, proxy=None) as firefox:

        async def pass_answers():
            async for message in firefox:
                await playwright.send(message)
            await playwright.close()

        answers = asyncio.create_task(pass_answers())
        async for message in playwright:
            command = json.loads(message)
            if command["method"] == LACKING:
                await playwright.send(json.dumps({"type": "success", "id": command["id"], "result": {}}))
            else:
                await firefox.send(message)
        answers.cancel()


async def main():
    firefox = await asyncio.create_subprocess_exec(os.environ["FIREFOX"], *sys.argv[1:], stderr=asyncio.subprocess.PIPE)
    async for line in firefox.stderr:
        if found := re.search(rf"{LISTENING}(\S+)", line.decode()):
            break
    else:
        sys.exit("Firefox ended before it listened.")
    async with serve(lambda one: relay(one, found[1]), "127.0.0.1", 0, max_size=None, ping_interval=None) as server:
        print(f"{LISTENING}ws://127.0.0.1:{server.sockets[0].getsockname()[1]}", file=sys.stderr, flush=True)
        await firefox.communicate()


if __name__ == "__main__":
    asyncio.run(main())
