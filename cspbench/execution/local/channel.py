"""Messages between a slot and its fork server, with large arrays sent as they lie in memory."""

import os
import pickle
from multiprocessing.connection import Connection
from typing import Any


def send(connection: Connection, message: object) -> None:
    """Send without copying: an instance's arrays may take most of a run's memory."""
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(message, protocol=5, buffer_callback=buffers.append)
    views = [buffer.raw() for buffer in buffers]
    connection.send((rest, [len(view) for view in views]))
    for view in views:
        while view:
            view = view[os.write(connection.fileno(), view) :]


def receive(connection: Connection) -> Any:
    """Return what `send` sent, or raise `EOFError` if the other end has closed."""
    rest, sizes = connection.recv()
    buffers = [bytearray(size) for size in sizes]
    for buffer in buffers:
        view = memoryview(buffer)
        while view:
            if not (count := os.readv(connection.fileno(), [view])):
                raise EOFError
            view = view[count:]
    return pickle.loads(rest, buffers=buffers)
