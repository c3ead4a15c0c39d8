"""Serves the page, its calls and the report, on loopback."""

from __future__ import annotations

import asyncio
import os
import socket
import threading
import traceback
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pydantic_core
from aiohttp import web
from aiohttp.typedefs import Handler

from cases.errors import InputError, NotchwiseError
from geometry.limits import MAX_MESH_BYTES
from geometry.worker import stop_worker
from notchwise.app.calls import CALLS, open_session, state
from notchwise.app.guard import HEADERS, REPORT_POLICY, Guard
from notchwise.app.workspace import Workspace

_STATIC = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
"""Our own list, since the registry of Windows may call a script plain text."""


def serve(workspace: Workspace, port: int, *, open_browser: bool) -> None:
    """Until Ctrl-C."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"port {port} cannot be used ({cause}); leave out --port") from None
    guard = Guard(listener.getsockname()[1])
    print(f"Notchwise is at {guard.address}", flush=True)
    print(f"It saves every change in {workspace.folder}. Ctrl-C here ends it.", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(guard.address,), daemon=True).start()

    async def close(_app: web.Application) -> None:
        workspace.close()
        stop_worker()

    app = application(workspace, guard)
    app.on_shutdown.append(close)
    web.run_app(app, sock=listener, print=None, access_log=None, shutdown_timeout=1)


def application(workspace: Workspace, guard: Guard) -> web.Application:
    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        if refusal := guard.refusal(request.path, request.headers):
            return web.Response(status=403, text=refusal, headers=HEADERS)
        response = await handler(request)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    async def call(request: web.Request) -> web.Response:
        arguments = None
        with suppress(ValueError):
            arguments = await request.json()
        if (function := CALLS.get(request.match_info["name"])) and isinstance(arguments, dict):
            return await _answer(lambda: function(workspace, **arguments))
        return web.Response(status=400, text="This is no call of the app.")

    async def upload(request: web.Request) -> web.Response:
        content = await request.read()

        def receive() -> Any:
            workspace.receive(request.query.get("name", ""), content)
            return state(workspace)

        return await _answer(receive)

    async def report(request: web.Request) -> web.Response:
        return await asyncio.to_thread(_report, workspace, request.match_info["name"])

    app = web.Application(middlewares=[guarded], client_max_size=MAX_MESH_BYTES)
    root = f"/{guard.token}"
    app.router.add_post(root + "/call/{name}", call)
    app.router.add_post(root + "/upload", upload)
    app.router.add_get(root + r"/{name:report\.(html|pdf)}", report)
    app.router.add_get(root, _to_the_page)
    app.router.add_get(root + "/{name:.*}", _static)
    return app


async def _answer(work: Callable[[], Any]) -> web.Response:
    """A refusal is an answer too, which the page shows; it is no error of the connection."""
    try:
        answer = {"value": await asyncio.to_thread(work)}
    except NotchwiseError as error:
        answer = {"error": str(error)}
    except Exception as error:
        if os.environ.get("NOTCHWISE_DEBUG"):
            traceback.print_exc()
        answer = {"error": f"Notchwise itself failed ({type(error).__name__}: {error})."}
    body = pydantic_core.to_json(answer, inf_nan_mode="strings", fallback=lambda n: n.tolist())
    return web.Response(body=body, content_type="application/json")


def _report(workspace: Workspace, name: str) -> web.Response:
    try:
        body = open_session(workspace).report(name).read_bytes()
    except NotchwiseError as error:
        return web.Response(status=409, text=str(error))
    if name.endswith(".pdf"):
        return web.Response(body=body, content_type="application/pdf")
    headers = {"Content-Security-Policy": REPORT_POLICY}
    return web.Response(body=body, content_type="text/html", charset="utf-8", headers=headers)


async def _to_the_page(request: web.Request) -> web.Response:
    return web.Response(status=302, headers={"Location": f"{request.path}/"})


async def _static(request: web.Request) -> web.Response:
    files = {path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*.*")}
    path = files.get(request.match_info["name"] or "index.html")
    if path is None or path.suffix not in _TYPES:
        return web.Response(status=404, text="There is no such page.")
    return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")
