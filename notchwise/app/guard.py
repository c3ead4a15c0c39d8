"""Lets only the page that the user opened talk to the app."""

from __future__ import annotations

import secrets
from collections.abc import Mapping

_OWN_PAGE = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'; frame-ancestors 'none'"
)
"""A results folder may come from anyone, so its report has none of the app's rights."""

HEADERS = {
    "Content-Security-Policy": _OWN_PAGE,
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The token is the first step of every path, since a cookie would go to other ports too."""

    def __init__(self, port: int) -> None:
        self.token = secrets.token_urlsafe(18)
        self.address = f"http://127.0.0.1:{port}/{self.token}/"
        ending = "" if port == 80 else f":{port}"
        self._hosts = (f"127.0.0.1{ending}", f"localhost{ending}")

    def refusal(self, path: str, headers: Mapping[str, str]) -> str | None:
        """Why a request is refused; None if it is let in."""
        if (host := headers.get("Host")) not in self._hosts:
            return "Notchwise answers at 127.0.0.1 and localhost alone."
        if headers.get("Origin", f"http://{host}") != f"http://{host}":
            return "Notchwise does not answer other pages."
        given = path.removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), self.token.encode()):
            return "Open the whole address that `notchwise app` printed; it is new at each start."
        return None
