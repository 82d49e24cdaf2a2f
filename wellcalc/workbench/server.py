"""The page and its requests over HTTP, for this computer's user alone."""

import hmac
import json
import logging
import os
import secrets
import socket
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import waitress
from flask import Blueprint, Flask, Response, abort, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException

from ..api.bench.showing import finding_data
from ..errors import INVALID_OPTION, TOO_LARGE, InputError
from ..frontend import using
from ..records.formats.sheet import MAX_BYTES
from .bench import Bench
from .desk import Desk
from .jobs import as_told

HOST = "127.0.0.1"
_PAGE = Path(__file__).with_name("page")
_LARGEST_REQUEST = 64_000_000  # bytes, but for an upload: a scenario of 10 MB with every character escaped
_BLOCK = 1 << 20
_THREADS = 8  # a tab asks for a handful of views at once
# Windows takes these from its registry, where they are often wrong.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
# The plotting library sets styles of its own. No style can fetch anything, since all else is closed.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)
_REPORT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'; sandbox"
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


class Server:
    """It listens from the moment that it is made."""

    def __init__(self, bench: Bench, port: int = 0) -> None:
        self.bench = bench
        self.secret = secrets.token_urlsafe(24)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short wait for a thread is no news
        app = Flask(__name__, static_folder=None)
        app.before_request(self._admit)
        app.after_request(_with_headers)
        app.register_error_handler(Exception, _refusal)
        app.register_blueprint(_routes(bench), url_prefix=f"/{self.secret}")
        try:
            listener = socket.create_server((HOST, port))
        except OSError as error:
            text = f"Port {port} cannot be used ({os.strerror(error.errno or 0)})."
            raise InputError(text, "Choose another, or leave the choice to wellcalc.", kind=INVALID_OPTION) from None
        self._sockets: dict[int, Any] = {}
        self._server = waitress.create_server(
            app, self._sockets, sockets=[listener], threads=_THREADS, max_request_body_size=MAX_BYTES + 1, ident=None
        )
        self.port = listener.getsockname()[1]
        self.address = f"http://{HOST}:{self.port}/{self.secret}/"

    def _admit(self) -> None:
        """Another site's page can reach this port, and may even give its own name this address."""
        host = request.headers.get("Host", "")
        is_own_host = host in [f"{name}:{self.port}" for name in (HOST, "localhost")]
        is_own_origin = request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        offered = request.path.lstrip("/").partition("/")[0]
        if not (hmac.compare_digest(offered.encode(), self.secret.encode()) and is_own_host and is_own_origin):
            abort(403, "Open the workbench by the whole address that it printed.")

    def run(self) -> None:
        """Until it is stopped or interrupted."""
        try:
            self._server.run()
        finally:
            self.bench.cancel()
            self._server.task_dispatcher.shutdown(timeout=1)

    def stop(self) -> None:
        """From another thread."""
        self._server.trigger.pull_trigger(lambda: waitress.wasyncore.close_all(self._sockets))


def _routes(bench: Bench) -> Blueprint:
    routes = Blueprint("workbench", __name__)

    @routes.get("/", defaults={"name": "index.html"})
    @routes.get("/page/<name>")
    def page(name: str) -> Response:
        return send_from_directory(_PAGE, name, mimetype=_TYPES.get(Path(name).suffix))

    @routes.get("/plotly.js")
    def plotting_library() -> Response:
        package = find_spec("plotly")
        assert package and package.origin
        script = Path(package.origin).with_name("package_data") / "plotly.min.js"
        return send_file(script, _TYPES[".js"], max_age=86400)

    @routes.get("/state")
    def state() -> Response:
        return _json(bench.state())

    @routes.post("/view/<name>")
    def view(name: str) -> Response:
        body = _body(arguments=dict, serial=int)
        with using(bench.frontend):
            return _json({"data": bench.view(name, body["arguments"], body["serial"])})

    def then_state(action: Callable[[], None]) -> Response:
        with using(bench.frontend):
            action()
            return state()

    @routes.post("/edit/<name>")
    def edit(name: str) -> Response:
        body = _body(arguments=dict, called=str)
        return then_state(partial(bench.edit, name, body["arguments"], body["called"]))

    @routes.post("/text")
    def text() -> Response:
        body = _body(text=str, digest=str)
        return then_state(partial(bench.type_in, body["text"], body["digest"]))

    @routes.post("/<any(undo, redo, save):action>")
    def on_desk(action: str) -> Response:
        return then_state(partial(bench.on_desk, getattr(Desk, action)))

    @routes.post("/settle")
    def settle() -> Response:
        body = _body(rival=str, take_it=bool)
        return then_state(partial(bench.on_desk, lambda desk: desk.settle(body["rival"], body["take_it"])))

    @routes.post("/work/<name>")
    def start(name: str) -> Response:
        return then_state(partial(bench.start, name, _body(arguments=dict)["arguments"]))

    @routes.post("/cancel")
    def cancel() -> Response:
        return then_state(bench.cancel)

    @routes.post("/upload")
    def upload() -> Response:
        name = bench.folder.add(request.args.get("name", ""), iter(partial(request.stream.read, _BLOCK), b""))
        return _json({"name": name})

    @routes.get("/report.html")
    def preview() -> Response:
        content = bench.kept("preview") or abort(404)
        return Response(content, mimetype="text/html", headers={"Content-Security-Policy": _REPORT_POLICY})

    @routes.get("/report.docx")
    def word_report() -> Response:
        path = bench.kept("word_report") or abort(404)
        bench.folder.allow_reading(path)
        return send_from_directory(path.parent.resolve(), path.name, as_attachment=True)

    return routes


def _body(**kinds: type) -> dict[str, Any]:
    if (request.content_length or 0) > _LARGEST_REQUEST:
        raise InputError("The request is too large.", kind=TOO_LARGE)
    body = request.get_json()
    if not isinstance(body, dict) or not all(isinstance(body.get(name), kind) for name, kind in kinds.items()):
        raise InputError(f"The request needs {', '.join(kinds)}.", kind=INVALID_OPTION)
    return body


def _json(data: object, status: int = 200) -> Response:
    return Response(json.dumps(data, allow_nan=False, separators=(",", ":")), status, mimetype="application/json")


def _refusal(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    told = as_told(error)
    return _json({"error": finding_data(told.finding)}, 422 if told is error else 500)


def _with_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    response.headers.update(_HEADERS)
    return response
