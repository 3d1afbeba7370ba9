"""Whatever happens to a publish, the old or the new release is whole, and the next run needs no repair."""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from support import KALD, bodies, client, dump_of, kald, publish, serving

from benchmarks.generator import write_file

OLD, NEW = bodies(10), bodies(12)

# Runs `kald` and ends the process dead, as a power cut would, on entering the named function.
DIE_AT = """
import os, sys
from kald.cli import main
name = sys.argv.pop(1)
sys.setprofile(lambda frame, event, _: event == "call" and frame.f_code.co_qualname == name and os._exit(77))
main()
"""
STEPS = {
    "link_records": 1,
    "RecordFiles.add": 1,
    "RecordsWriter.finish": 1,
    "write_sha256sums": 1,
    "write_checksums": 1,
    "StoreBuilder.patch": 1,
    "_sync": 1,
    "Ledger.add_changes": 1,
    "Ledger.add_release": 1,
    "outcome_of": 2,
    "send_to_engine": 2,
}


def whole_release(data):
    with client(data) as site:
        health = site.get("/health").json()
        assert health["records"] == {1: 10, 2: 12}[health["release"]] == dump_of(site, "kald.jsonl.gz").count(b"\n")
        for line in site.get("/dumps/latest/SHA256SUMS").text.splitlines():
            checksum, name = line.split()
            assert hashlib.sha256(site.get(f"/dumps/latest/{name}").content).hexdigest() == checksum
        return health["release"]


def assert_next_run_works(data):
    publish(data, *NEW)
    assert whole_release(data) == 2
    assert len(list((data / "releases").iterdir())) == 2


@pytest.fixture
def export(data, tmp_path):
    publish(data, *OLD)
    path = tmp_path / "new.txt"
    path.write_text("".join(NEW), encoding="utf-8")
    return path


@pytest.mark.parametrize("step", STEPS)
def test_publish_killed_at_a_step(data, export, step):
    killed = subprocess.run(
        [sys.executable, "-c", DIE_AT, step, "publish", export, "--data", data], capture_output=True
    )
    assert killed.returncode == 77, killed.stderr
    assert whole_release(data) == STEPS[step]
    assert_next_run_works(data)


def test_a_first_publish_that_was_killed_leaves_nothing_to_repair(data, sample):
    command = [sys.executable, "-c", DIE_AT, "Ledger.add_release", "publish", sample, "--data", data]
    assert subprocess.run(command, capture_output=True).returncode == 77
    publish(data, *OLD)
    assert whole_release(data) == 1


@pytest.mark.skipif(os.name == "nt", reason="limits the size of files by setrlimit")
@pytest.mark.parametrize("room", [1_000, 60_000, 700_000])
def test_writes_that_fail(data, export, room):
    limited = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room})); import kald.cli as c; c.main()"
    )
    write_file(export, 600)
    arguments = ["publish", export, "--data", data, "--allow-withdrawals"]
    result = subprocess.run([sys.executable, "-B", "-c", limited, *arguments], capture_output=True, encoding="utf-8")
    assert result.returncode == 2 and str(data) in result.stderr and "Traceback" not in result.stderr, result.stderr
    assert whole_release(data) == 1
    assert_next_run_works(data)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a small file system")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_disk_that_fills_up_at_any_point(small_disk):
    data, filler = small_disk / "data", small_disk / "filler"
    publish(data, *OLD)
    export = small_disk / "new.txt"
    export.write_text("".join(NEW), encoding="utf-8")
    refusals = 0
    for room in (0, 40_000, 200_000, 300_000, 450_000, 700_000, 1_500_000, 3_000_000):
        filler.write_bytes(bytes(shutil.disk_usage(small_disk).free - room))
        result = kald("publish", export, "--data", data)
        filler.unlink()
        assert (result.exit_code, whole_release(data)) in ((2, 1), (0, 2)), result.stderr
        assert result.exit_code == 0 or ("disk is full" in result.stderr and "damaged" not in result.stderr)
        refusals += result.exit_code == 2
    assert refusals >= 3
    assert_next_run_works(data)


def test_two_publishes_at_once(data, export):
    # The first reads standard input, so it holds the directory for as long as this test likes.
    first = subprocess.Popen([*KALD, "publish", "-", "--data", data], stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
    first.stdin.write(export.read_bytes() + b"\n" * 200_000)  # more than a pipe holds
    first.stdin.flush()
    second = kald("publish", export, "--data", data)
    first.communicate()
    assert (first.returncode, second.exit_code) == (0, 2)
    assert "Another kald" in second.stderr
    assert whole_release(data) == 2


def test_serve_rebuilds_files_that_are_gone(data):
    publish(data, *OLD)
    shutil.rmtree(data / "releases")
    with serving(data) as server:
        assert httpx.get(f"{server.url}/id/1").status_code == 200


def test_a_switch_under_load_fails_no_request_and_a_download_finishes(data, tmp_path, monkeypatch):
    monkeypatch.setenv("KALD_KEEP_RELEASES", "1")
    export = tmp_path / "export.txt"
    write_file(export, 400)
    kald("publish", export, "--data", data)
    done = threading.Event()
    paths = [
        "/id/0000001",
        "/doc/0000002.html",
        "/sparql?query=ASK%7B%3Fs%20%3Fp%20%3Fo%7D",
        "/dumps/latest/kald.nt.gz",
    ]

    def ask(path):
        statuses = set()
        with httpx.Client(base_url=server.url, timeout=60) as http:
            for _ in range(2000):
                statuses.add(http.get(path).status_code)
                if done.wait(0.01):
                    break
        return statuses

    with serving(data) as server, ThreadPoolExecutor(len(paths)) as pool:
        sums = httpx.get(f"{server.url}/dumps/latest/SHA256SUMS").text
        with httpx.stream("GET", f"{server.url}/dumps/latest/kald.nt.gz", timeout=60) as download:
            chunks = download.iter_raw(1024)
            received = next(chunks)
            load = pool.map(ask, paths)
            try:
                for changed in (0.01, 0.02, 0.5):
                    write_file(export, 400, changed=changed)
                    kald("publish", export, "--data", data, "--allow-withdrawals")
            finally:
                done.set()
            received += b"".join(chunks)
        assert list(load) == [{200}] * len(paths)
        assert f"{hashlib.sha256(received).hexdigest()}  kald.nt.gz" in sums
        assert httpx.get(f"{server.url}/health").json()["release"] == 4
