"""Builds a release's Oxigraph store: loads it whole, or clones the previous release's and patches that."""

import ctypes
import shutil
import sys
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

from pyoxigraph import RdfFormat, Store, parse

from kald.model.hard_links import share_file

# Of N-Triples. Oxigraph takes six times as much memory to sort a part; smaller parts cost more merging afterwards.
_PART_BYTES = 36_000_000
_MAX_PARALLEL_LOADS = 4


class StoreBuilder:
    """Takes whole lines of N-Triples, and loads them in parts, several at a time, while more are still coming."""

    def __init__(self, path: Path, previous: Path | None, jobs: int) -> None:
        if previous:
            _clone(previous, path)
        self._path, self._store, self._whole = path, Store(path), previous is None
        # Each part gets one core. Loading is about a third of the work, and goes on while records are rendered.
        self._at_once = min(max(jobs // 2, 1), _MAX_PARALLEL_LOADS)
        self._threads = ThreadPoolExecutor(self._at_once)
        self._loading: deque[Future[None]] = deque()
        self._parts = 0
        self._part = self._part_path().open("wb")

    def _part_path(self) -> Path:
        return self._path.with_name(f"part-{self._parts}.nt")

    def write(self, ntriples: bytes) -> None:
        self._part.write(ntriples)
        if self._part.tell() >= _PART_BYTES:
            self._send()
            self._part = self._part_path().open("wb")

    def _send(self) -> None:
        self._part.close()
        if len(self._loading) > 2 * self._at_once:
            self._loading.popleft().result()
        self._loading.append(self._threads.submit(self._load, self._part_path()))
        self._parts += 1

    def _load(self, part: Path) -> None:
        # Given a path, Oxigraph would split the part between threads, and then have more files to merge.
        with part.open("rb") as file:
            # Lenient skips the check of IRIs, which kald has minted or checked itself.
            self._store.bulk_load(file, RdfFormat.N_TRIPLES, lenient=True)
        part.unlink()
        _return_free_memory()

    def patch(self, before: set[bytes], after: set[bytes]) -> None:
        """Replace the N-Triples lines `before` by those `after`. Call it before `write`."""
        for quad in parse(b"\n".join(before - after), RdfFormat.N_TRIPLES):
            self._store.remove(quad)
        self._store.load(b"\n".join(after - before), RdfFormat.N_TRIPLES)

    def finish(self) -> Future[None]:
        """Finish in a thread. A store that was loaded whole is compacted, which makes scans several times quicker."""
        self._send()
        return self._threads.submit(self._settle)

    def _settle(self) -> None:
        while self._loading:
            self._loading.popleft().result()
        self._store.flush()
        if self._whole:
            self._store.optimize()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(cancel_futures=True)
        del self._store  # the only way to close it
        self._part.close()


def _return_free_memory() -> None:
    """Give back what a load has freed. glibc would keep it for each of the loader's threads, which adds up."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)


def _clone(previous: Path, path: Path) -> None:
    """Copy a store cheaply, without opening it."""
    path.mkdir()
    for file in previous.iterdir():
        if file.suffix == ".sst":  # RocksDB never alters these
            share_file(file, path / file.name)
        elif not file.name.startswith(("LOG", "LOCK")):
            shutil.copyfile(file, path / file.name)
