"""Runs an app under uvicorn, in one process or several."""

import errno
import gc
import multiprocessing
import os
import signal
import socket
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from multiprocessing.process import BaseProcess
from types import FrameType

import uvicorn
from starlette.types import ASGIApp
from uvicorn.supervisors import Multiprocess

from kald.model.errors import InputError
from kald.model.translation import Translator
from kald.model.words import Words
from kald.server.accepting import event_loop_for
from kald.server.app import app_of, routers
from kald.server.context import Site
from kald.settings import Settings

tr = Translator(__name__)

# How long open requests may go on after the server is told to stop.
_GRACE_SECONDS = 10
# Connections that may wait to be accepted; uvicorn's own default.
_BACKLOG = 2048
# More than the requests that are open at once hold. At Python's 700, those would be searched for garbage all the time.
_OBJECTS_BEFORE_COLLECTION = 10_000
# SIGBREAK is Ctrl+Break on Windows.
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]


def listen(settings: Settings) -> socket.socket:
    """Open the listening socket. This is done before anything is published, so that a port in use changes nothing."""
    try:
        family, _, _, _, address = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)[0]
        bound = socket.create_server(address, family=family, backlog=_BACKLOG)
    except (OSError, UnicodeError) as error:
        raise InputError(_listening_failure(error, settings.host, settings.port)) from None
    # asyncio turns Nagle's delay off only for sockets that name their protocol.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, bound.detach())


def _listening_failure(error: OSError | UnicodeError, host: str, port: int) -> Words:
    number = getattr(error, "errno", None)
    if number in (errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", errno.EADDRINUSE)):
        return tr(
            "Port {port} on {host} is already in use. Stop what uses it, or choose another with --port.",
            port=port,
            host=host,
        )
    return tr(
        "kald cannot listen on {host}, port {port}: {cause}. Check --host and --port.",
        host=host,
        port=port,
        cause=os.strerror(number) if number and number > 0 else error,
    )


def server_config(make_app: Callable[[], ASGIApp], workers: int = 1) -> uvicorn.Config:
    """Configure uvicorn as every server of kald needs it."""
    return uvicorn.Config(
        make_app,
        factory=True,
        workers=workers,
        loop=event_loop_for(workers),
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws="none",
        # uvicorn would kill a process that is silent for 5 s, as one is that starts on a slow or busy machine.
        timeout_worker_healthcheck=60,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


def run(settings: Settings, listener: socket.socket) -> None:
    """Serve the public site until the process is told to stop."""
    config = server_config(partial(_worker_app, settings), settings.workers)
    if settings.workers == 1:
        run_until_stopped(config, listener)
        return
    with tempfile.TemporaryDirectory(prefix="kald-metrics-", ignore_cleanup_errors=True) as folder:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        Multiprocess(config, sockets=[listener]).run()


def run_until_stopped(config: uvicorn.Config, listener: socket.socket) -> None:
    """Serve in this process until Ctrl+C or SIGTERM."""
    server = uvicorn.Server(config)
    # Once it has shut down, uvicorn passes the signal on to the earlier handler. Being stopped is no failure.
    for number in _STOP_SIGNALS:
        signal.signal(number, server.handle_exit)
    server.run([listener])


def _worker_app(settings: Settings) -> ASGIApp:
    parent = multiprocessing.parent_process()
    if parent:
        threading.Thread(target=_stop_after, args=[parent], daemon=True).start()
    # A full collection would walk all that is imported, and stall every request meanwhile. No release is open yet.
    routers()
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BEFORE_COLLECTION)
    site = Site(settings)
    # uvicorn has set its handlers by now. It tells the app of a shutdown only when the open requests have ended.
    for number in _STOP_SIGNALS:
        handler = signal.getsignal(number)
        if callable(handler):
            signal.signal(number, partial(_stop, site, handler))
    return app_of(site)


def _stop_after(parent: BaseProcess) -> None:
    """Stop this worker when its parent exits, even after SIGKILL."""
    parent.join()
    signal.raise_signal(signal.SIGTERM)


def _stop(site: Site, handler: Callable[[int, FrameType | None], object], number: int, frame: FrameType | None) -> None:
    for callback in site.on_stopping:
        callback()
    handler(number, frame)
