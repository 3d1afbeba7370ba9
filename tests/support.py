"""Ways to drive kald as its users do: the command line, an in-process HTTP client, and a real server."""

import gzip
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx
import rdflib
from starlette.testclient import TestClient
from typer.testing import CliRunner

from kald.cli.app import app
from kald.server.app import create_app
from kald.settings import load_settings

BASE = "https://example.org/ka/"
KALD = [sys.executable, "-m", "kald"]


def kald(*arguments, input=None, env=None):
    """Run a command in this process. The result has exit_code, stdout, stdout_bytes and stderr."""
    return CliRunner().invoke(app, [str(item) for item in arguments], input=input, env=env, catch_exceptions=False)


def record(record_id, heading, *fields):
    """An invented nbuv record. `heading` is a name, or the subfields of 210; `fields` are like "410: ^AName"."""
    heading = heading if heading.startswith("^") else f"^A{heading}^12^90^7ca^8ukr"
    lines = [f"1: {record_id}", "102: UA", f"210: {heading}", "801: ^AUA^BInvented^C20260101^10", *fields]
    return "".join(f"#{line}\n" for line in lines) + "*****\n"


def publish(data, *records, flags=(), expect=0):
    """Publish records given as IRBIS text into the data directory."""
    path = Path(data).with_name(Path(data).name + "-export.txt")
    path.write_text("".join(records), encoding="utf-8")
    result = kald("publish", path, "--data", data, "--base-uri", BASE, *flags)
    assert result.exit_code == expect, result.stderr
    return result


def published_copies(tmp_path_factory, *records):
    """Publish once. Return a function that makes a new folder with a copy of that directory, named `data`."""
    pristine = tmp_path_factory.mktemp("bodies") / "data"
    publish(pristine, *records)

    def new_folder():
        folder = tmp_path_factory.mktemp("library")
        shutil.copytree(pristine, folder / "data")
        return folder

    return new_folder


def client(data, **settings):
    """Use it in a `with` block. Redirects are not followed."""
    return TestClient(create_app(load_settings(data=data, **{"access_log": False, **settings})), follow_redirects=False)


class Server(NamedTuple):
    url: str
    """With no closing slash."""
    process: subprocess.Popen
    log: Path


@contextmanager
def serving(data, *arguments, **settings):
    """A real `kald serve` on a free loopback port. Settings are passed as KALD_* variables."""
    environment = os.environ | {f"KALD_{name.upper()}": str(value) for name, value in settings.items()}
    command = [*KALD, "serve", "--data", str(data), "--port", "0", *map(str, arguments)]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "server.log"
        with log.open("wb") as out:
            process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=out)
        try:
            url = _address(process, log)
            httpx.get(f"{url}/health", timeout=120, trust_env=False).raise_for_status()
            yield Server(url, process, log)
        finally:
            process.send_signal(signal.SIGTERM)
            try:
                process.wait(30)
            finally:
                process.kill()


def _address(process, log):
    deadline = time.monotonic() + 120
    while not (found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text(encoding="utf-8", errors="replace"))):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
        time.sleep(0.05)
    return found[0]


def graph_of(content, syntax="nt"):
    """The triples of some RDF as a set, read by rdflib. kald writes no blank nodes, so sets can be compared."""
    return set(rdflib.Graph().parse(data=content, format=syntax))


def dump_of(site, name="kald.nt.gz", release="latest"):
    return gzip.decompress(site.get(f"/dumps/{release}/{name}").raise_for_status().content)


def bodies(count, start=1):
    """Plain invented records with ids from `start` on."""
    return [record(str(number), f"^AВигадане товариство^N{number}") for number in range(start, start + count)]
