"""The messages that the server and a worker exchange over the worker's standard input and output."""

from typing import IO, NamedTuple

JOBS = b"J"  # a list of jobs, which the worker answers in their order
STARTED = b"S"  # the interpreter's process id
PART = b"P"  # the next bytes of the result
DONE = b"D"  # the result's media type
FAILED = b"F"  # the arguments of a SparqlError; the parts so far are void

_HEAD_BYTES = 5  # the kind, and four bytes of length


class Job(NamedTuple):
    query: str
    default_graphs: tuple[str, ...]
    named_graphs: tuple[str, ...]
    # The media type for each form of query, or None if the client takes none; only the worker learns the form.
    table_type: str | None
    boolean_type: str | None
    graph_type: str | None
    store_path: str
    base_uri: str
    graph: str
    shared_parts: tuple[str, ...]
    engine_url: str | None
    timeout: float
    max_result_bytes: int


def frame(kind: bytes, content: bytes) -> bytes:
    return kind + len(content).to_bytes(4) + content


def read_frame(stream: IO[bytes]) -> tuple[bytes, bytes]:
    head = stream.read(_HEAD_BYTES)
    length = int.from_bytes(head[1:])
    content = stream.read(length)
    if len(head) < _HEAD_BYTES or len(content) < length:
        raise EOFError
    return head[:1], content


def split_frames(received: bytes) -> tuple[list[tuple[bytes, bytes]], bytes]:
    """Return the kind and content of each whole frame, and the bytes that are left over."""
    frames: list[tuple[bytes, bytes]] = []
    start = 0
    while True:
        content_start = start + _HEAD_BYTES
        end = content_start + int.from_bytes(received[start + 1 : content_start])
        if end > len(received):
            return frames, received[start:]
        frames.append((received[start : start + 1], received[content_start:end]))
        start = end
