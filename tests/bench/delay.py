"""A proxy on loopback that adds a round trip time.

Usage: python3 delay.py PORT SERVER-PORT MILLISECONDS
"""

import asyncio
import sys

LOOPBACK = "127.0.0.1"


async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, delay: float) -> None:
    loop = asyncio.get_running_loop()
    pieces: "asyncio.Queue[tuple[float, bytes]]" = asyncio.Queue()

    async def deliver() -> None:
        while (piece := await pieces.get())[1]:
            await asyncio.sleep(piece[0] - loop.time())
            writer.write(piece[1])
        writer.close()

    delivery = asyncio.create_task(deliver())
    while data := await reader.read(1 << 20):
        pieces.put_nowait((loop.time() + delay, data))
    pieces.put_nowait((0, b""))
    await delivery


async def serve(port: int, server_port: int, milliseconds: int) -> None:
    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection(LOOPBACK, server_port)
        delay = milliseconds / 2000
        await asyncio.gather(relay(reader, far_writer, delay), relay(far_reader, writer, delay))

    await (await asyncio.start_server(connect, LOOPBACK, port)).serve_forever()


if __name__ == "__main__":
    asyncio.run(serve(*map(int, sys.argv[1:])))
