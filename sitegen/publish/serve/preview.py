"""A site served to this machine alone, whose pages reload when it is built again."""

import json
import mimetypes
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from pathlib import Path
from urllib.parse import unquote, urlsplit

from sitegen.core.errors import UsageError
from sitegen.core.system.long_paths import extended
from sitegen.publish.storage.manifest import is_site_path

HOST = "127.0.0.1"
# No file of a site has a name that starts with a dot.
STATE, _SCRIPT = "/.preview/state", "/.preview/reload.js"
_TYPES = {
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Preview(ThreadingHTTPServer):
    """The local HTTP server that shows a site while it is edited.

    `edition` changes with each build, and `errors` are shown over every page.
    """

    def __init__(self, folder: Path, port: int) -> None:
        try:
            super().__init__((HOST, port), _Handler)
        except OSError as error:
            raise UsageError(
                f"port {port} cannot be used ({error.strerror}); choose another with --port"
            ) from None
        self.folder, self.edition = extended(folder.resolve()), ""
        self.errors: list[str] = []

    @property
    def address(self) -> str:
        return f"http://{HOST}:{self.server_port}/"

    def renew(self) -> None:
        self.edition = uuid.uuid4().hex

    @contextmanager
    def serving(self) -> Iterator[None]:
        threading.Thread(target=self.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            self.shutdown()


class _Handler(BaseHTTPRequestHandler):
    """The handler of requests for the site's files, the reload script and the build state."""

    server: Preview

    def do_GET(self) -> None:
        # A page elsewhere can point a name of its own at this machine, to read unreleased data.
        if self.headers.get("Host", "").rsplit(":", 1)[0].lower() not in (HOST, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN, f"Open {self.server.address}")
            return
        path = unquote(urlsplit(self.path).path)
        path += "index.html" * path.endswith("/")
        if (body := self._body(path)) is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        kind = _TYPES.get(Path(path).suffix) or mimetypes.guess_type(path)[0] or "text/plain"
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind + "; charset=utf-8" * kind.startswith("text/"))
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        with suppress(ConnectionError):
            self.end_headers()
            self.wfile.write(body)

    def _body(self, path: str) -> bytes | None:
        site = self.server
        if path == STATE:
            return json.dumps({"edition": site.edition, "errors": site.errors}).encode()
        if path == _SCRIPT:
            return files("sitegen.publish.serve").joinpath("reload.js").read_bytes()
        script = f'<script src="{_SCRIPT}" data-edition="{site.edition}"></script>\n'.encode()
        with suppress(OSError, ValueError):
            file = (site.folder / path[1:]).resolve()
            if is_site_path(path[1:]) and file.is_relative_to(site.folder):
                return file.read_bytes() + script * (file.suffix == ".html")
        return None

    def log_message(self, format: str, *args: object) -> None:
        """Log nothing, so that the terminal shows only the builds' messages."""
