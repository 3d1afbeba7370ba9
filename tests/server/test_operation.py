import os
import re
import signal
from contextlib import closing
from http.client import HTTPConnection

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families
from support import serving

ASK = {"query": "ASK { ?s ?p ?o }"}


def samples(url):
    families = text_string_to_metric_families(httpx.get(f"{url}/metrics").text)
    return {
        (found.name, *map(found.labels.get, sorted(found.labels))): found.value
        for family in families
        for found in family.samples
    }


@pytest.mark.parametrize("workers", [1, 2])
def test_metrics_count_the_requests_of_all_processes_by_route(sample_data, workers):
    with serving(sample_data, "--workers", workers) as server:
        for number in range(20):
            httpx.get(f"{server.url}/id/none-{number}")
        figures = samples(server.url)
    assert 19 <= figures["kald_requests_total", "/id/{id}", "404"] <= 20  # the last may be counted just after
    assert (figures["kald_release",], figures["kald_records", "current"]) == (1, 11)


@pytest.mark.parametrize(("trusted", "client"), [("127.0.0.0/8", "203.0.113.7"), ("192.0.2.1", "127.0.0.1")])
@pytest.mark.skipif(os.name == "nt", reason="stops the server by a signal")
def test_the_access_log_believes_only_trusted_proxies(sample_data, trusted, client):
    with serving(sample_data, trusted_proxies=trusted) as server:
        httpx.get(f"{server.url}/id/0000001?a=%0A", headers={"x-forwarded-for": "198.51.100.1, 203.0.113.7"})
        with closing(HTTPConnection(server.url.removeprefix("http://").rstrip("/"))) as connection:
            connection.request("GET", '/health?a="b"')  # httpx would escape the quotation marks itself
            connection.getresponse()
        server.process.terminate()
        server.process.wait(30)
        log = server.log.read_text(encoding="utf-8")
    assert '"GET /health?a=%22b%22 HTTP/1.1" 200' in log
    assert re.search(rf'^{client} - - \[.+\] "GET /id/0000001\?a=%0A HTTP/1.1" 200 \d+ [\d.]+$', log, re.MULTILINE), log


@pytest.mark.skipif(os.name == "nt", reason="stops the server by a signal")
@pytest.mark.parametrize(("workers", "name"), [(1, "SIGINT"), (1, "SIGTERM"), (2, "SIGTERM"), (2, "SIGKILL")])
def test_stopping_leaves_no_process_behind(sample_data, workers, name):
    with serving(sample_data, "--workers", workers) as server:
        assert httpx.get(f"{server.url}/sparql", params=ASK, timeout=60).json()["boolean"] is True
        children = psutil.Process(server.process.pid).children(recursive=True)
        assert children
        server.process.send_signal(getattr(signal, name))
        assert server.process.wait(30) == (-9 if name == "SIGKILL" else 0)
        _, alive = psutil.wait_procs(children, timeout=20)
        assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []
        assert "Traceback" not in server.log.read_text(encoding="utf-8")
