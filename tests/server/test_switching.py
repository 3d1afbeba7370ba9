import gc
import time

import psutil
import pytest
from support import bodies, client, publish

PAGES = ["/id/1", "/search?q=товариство", "/id/none", "/", "/sitemap.xml", "/oai?verb=Identify"]
# This leaves the release in no reference cycle, but its name index in one.
ONLY_THE_INDEX = ["/suggest?q=товариство"]


@pytest.fixture
def no_collections():
    """As in a quiet server, where no full collection comes due."""
    gc.disable()
    yield
    gc.enable()


def what_holds_the_first_release(data):
    leases = [str(lease) for lease in (data / "leases").glob("000001-*")]
    folder = str(data.resolve() / "releases" / "000001-")
    maps = psutil.Process().memory_maps() if hasattr(psutil.Process, "memory_maps") else []  # macOS has none
    return leases + [mapped.path for mapped in maps if mapped.path.startswith(folder)]


@pytest.mark.parametrize("paths", [PAGES, ONLY_THE_INDEX])
def test_an_idle_server_lets_go_of_a_replaced_release_that_has_been_used(tmp_path, no_collections, paths):
    data = tmp_path / "data"
    publish(data, *bodies(2))
    with client(data) as site:
        for path in paths:
            site.get(path, headers={"accept": "text/html"})
        assert list((data / "leases").glob("000001-*"))
        publish(data, *bodies(3))
        deadline = time.monotonic() + 30
        while (held := what_holds_the_first_release(data)) and time.monotonic() < deadline:
            time.sleep(0.1)
        assert not held
