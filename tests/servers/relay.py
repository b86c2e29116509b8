"""A TCP relay on loopback that fails on demand, to stand between the robot and a server.

with Relay(post.imap) as relay:
    Mailbox(relay.server, ...)
    relay.refuse(), relay.hang(), relay.cut(), relay.cut_after(500), relay.restore()
"""

import asyncio
import contextlib
import dataclasses
import socket

from bot.demo.servers import HOST, ServerThread


class Relay:
    def __init__(self, target):
        self._target = target
        self.heard = bytearray()  # all that clients sent
        self.connections = 0
        self.rewrite = lambda data: data  # applied to what the server sends
        self.hang_on = None  # a connection hangs for good once its client sends these bytes
        self._budget = None
        self._listener = None
        self._writers = set()
        self._flowing = asyncio.Event()

    def __enter__(self):
        # Bound but not listening: it keeps the port ours while connections are refused.
        self._placeholder = socket.socket()
        self._placeholder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._placeholder.bind((HOST, 0))
        self.server = dataclasses.replace(self._target, port=self._placeholder.getsockname()[1])
        self._thread = ServerThread()
        self.restore()
        return self

    def __exit__(self, *_):
        self.refuse()
        self._thread.stop()
        self._placeholder.close()

    def refuse(self):
        """The server is down: open connections end and new ones are refused."""
        self._thread.run(self._refuse())

    def hang(self):
        """Connections stay open and are accepted, but nothing gets through."""
        self._thread.run(self._hang())

    def cut(self):
        """Open connections end; new ones work."""
        self._thread.run(self._cut())

    def cut_after(self, size):
        """Once `size` more bytes have come from the server, end that connection. Acts once."""
        self._budget = size

    def restore(self):
        self._thread.run(self._restore())

    async def _restore(self):
        self._budget = None
        self._flowing.set()
        if self._listener is None:
            self._listener = await asyncio.start_server(self._serve, HOST, self.server.port)

    async def _hang(self):
        await self._restore()
        self._flowing.clear()

    async def _refuse(self):
        if self._listener is not None:
            self._listener.close()
            self._listener = None
        await self._cut()

    async def _cut(self):
        for writer in list(self._writers):
            writer.transport.abort()
        await asyncio.sleep(0)

    async def _serve(self, from_client, to_client):
        self.connections += 1
        self._writers.add(to_client)
        from_server, to_server = await asyncio.open_connection(HOST, self._target.port)
        pumps = [
            asyncio.create_task(self._pump(from_client, to_server, self._upstream)),
            asyncio.create_task(self._pump(from_server, to_client, self._downstream)),
        ]
        try:
            await asyncio.wait(pumps, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self._writers.discard(to_client)
            for pump in pumps:
                pump.cancel()
            to_client.close()
            to_server.close()

    async def _pump(self, reader, writer, sift):
        goes_on = True
        with contextlib.suppress(OSError):
            while goes_on and (data := await reader.read(65536)):
                await self._flowing.wait()
                data, goes_on = sift(data)
                if sift == self._upstream and self.hang_on and self.hang_on in data:
                    await asyncio.Event().wait()
                writer.write(data)
                await writer.drain()

    def _upstream(self, data):
        self.heard += data
        return data, True

    def _downstream(self, data):
        data = self.rewrite(data)
        if self._budget is None:
            return data, True
        if len(data) < self._budget:
            self._budget -= len(data)
            return data, True
        data, self._budget = data[: self._budget], None
        return data, False
