"""Builds the ASGI app from the modules of `routes/` and the middleware."""

import asyncio
import gc
import importlib
import pkgutil
import weakref
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import APIRouter, FastAPI
from starlette.routing import BaseRoute
from starlette.types import ASGIApp

from kald.server import routes
from kald.server.context import Site
from kald.server.later_dumps import LaterDumps
from kald.server.limits import ClientLimits
from kald.server.middleware.damage import DamageMiddleware
from kald.server.middleware.fast_path import with_fast_path
from kald.server.middleware.headers import HeadersMiddleware
from kald.server.middleware.metrics import AccessLog, MetricsMiddleware
from kald.server.middleware.proxy import ProxyMiddleware
from kald.server.problems import add_handlers
from kald.server.warming import warm_up
from kald.settings import Settings


def routers() -> list[APIRouter]:
    names = sorted(module.name for module in pkgutil.iter_modules(routes.__path__))
    return [importlib.import_module(f"{routes.__name__}.{name}").router for name in names]


def create_app(settings: Settings) -> ASGIApp:
    return app_of(Site(settings))


def app_of(site: Site) -> ASGIApp:
    settings = site.settings
    log = AccessLog() if settings.access_log else None

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        tasks = [asyncio.create_task(work(site)) for work in (_let_go_of_old_releases, warm_up)]
        if log:
            log.start()
        yield
        for task in tasks:
            task.cancel()
        if log:
            log.stop()

    app = FastAPI(
        title=settings.title or "kald",
        version=version("kald"),
        openapi_url=None,  # routes/openapi.py adds the schemas and examples
        docs_url=None,  # FastAPI's own pages load their scripts from another host
        redoc_url=None,
        redirect_slashes=False,  # its redirects would show the inner host
        servers=[{"url": "./"}],
        lifespan=lifespan,
    )
    app.state.site = site
    app.state.limits = ClientLimits(settings)
    app.state.later_dumps = LaterDumps(site.directory)
    add_handlers(app)
    included: list[BaseRoute] = []
    for router in routers():
        app.include_router(router)
        included += router.routes
    app.state.routes = included
    route_paths = {getattr(route, "path", "/") for route in included}
    # These wrap FastAPI's own middleware, so that its answer to a crash passes through them too.
    wrapped = ProxyMiddleware(DamageMiddleware(with_fast_path(app, included), site.follower), site, route_paths)
    return MetricsMiddleware(HeadersMiddleware(wrapped), log)


async def _let_go_of_old_releases(site: Site) -> None:
    """Look for a new release every second, so that an idle server too lets the old one's files be deleted."""
    opened = weakref.WeakSet([site.current()])
    seconds_since_switch, has_leftovers = 0, False
    while True:
        await asyncio.sleep(1)
        if site.current() not in opened:
            opened.add(site.current())
            seconds_since_switch, has_leftovers = 0, True
        seconds_since_switch += 1
        # A reference cycle would keep it, or just its name index, until Python's next full collection. A download may
        # keep it for hours, so these collections come after 1, 2, 4… seconds, and the last one after it has gone.
        if has_leftovers and seconds_since_switch.bit_count() == 1:
            has_leftovers = len(opened) > 1
            gc.collect()
