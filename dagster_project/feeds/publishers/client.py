"""Polite, patient HTTP."""

import datetime as dt
import os
import ssl
import threading
import time
from collections.abc import Collection, Mapping
from email.utils import parsedate_to_datetime
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import stamina

from dagster_project.errors import CertificatesError, DownloadError, ProxyAddressError
from dagster_project.feeds.reading import limits
from dagster_project.settings import Settings

_LONGEST_WAIT_SECONDS = 300
# A reply may take this many time-outs in all, so that a trickle ends too.
_TIME_OUTS_A_REPLY = 5
# After this long a time-out is not retried, and the feed asks that site nothing more in the run.
_PATIENCE_SECONDS = 45
_LONGEST_CONNECT_SECONDS = 15
_SAME_SERVER = {"fedinvest": "treasury_direct"}

stamina.instrumentation.set_on_retry_hooks([])


def _retry_after(response: httpx.Response) -> float | None:
    text = response.headers.get("Retry-After", "").strip()
    try:
        return (
            float(text)
            if text.isdigit()
            else max((parsedate_to_datetime(text) - dt.datetime.now(dt.UTC)).total_seconds(), 0)
        )
    except (TypeError, ValueError):
        return None


def _back_off(error: Exception) -> bool | float:
    """Whether to try again, or after how many seconds."""
    if not isinstance(error, httpx.HTTPStatusError):
        return isinstance(error, httpx.TransportError | httpx.DecodingError)
    if error.response.status_code != httpx.codes.TOO_MANY_REQUESTS and not error.response.is_server_error:
        return False
    wait = _retry_after(error.response)
    return True if not wait else wait <= _LONGEST_WAIT_SECONDS and wait


def _in_words(error: httpx.HTTPError) -> str:
    if isinstance(error, httpx.HTTPStatusError):
        wait = _retry_after(error.response)
        asked = f", and asks to wait {wait:.0f} s" if wait else ""
        return f"answered {error.response.status_code} {error.response.reason_phrase}{asked}"
    if isinstance(error, httpx.TimeoutException):
        return "timed out"
    return f"{'cannot be reached' if isinstance(error, httpx.ConnectError) else 'broke off'} ({error})"


@cache
def _trusted(ca_file: Path | None, variables: tuple[str | None, ...]) -> ssl.SSLContext:
    """httpx's authorities, which depend on `variables`; the system's, which a company adds to; and a file's."""
    context = httpx.create_ssl_context()
    context.load_default_certs()
    if ca_file:
        context.load_verify_locations(ca_file.expanduser())
    return context


class Pace:
    """Keeps the requests to each server apart, whichever feeds make them."""

    def __init__(self) -> None:
        self._lock, self._next_turns = threading.Lock(), dict[str, float]()

    def wait(self, site: str, interval_seconds: float) -> None:
        server = _SAME_SERVER.get(site, site)
        with self._lock:
            turn = max(self._next_turns.get(server, 0), time.monotonic())
            self._next_turns[server] = turn + interval_seconds
        time.sleep(max(turn - time.monotonic(), 0))


class Exchange(NamedTuple):
    address: str  # without a password
    status: int | None = None
    body: bytes | bytearray = b""


class Client:
    """One feed's session. `site` is a name in the `urls` settings."""

    def __init__(self, settings: Settings, pace: Pace | None = None) -> None:
        self._settings, self._pace, self._stalled = settings, pace or Pace(), dict[str, str]()
        self.last: Exchange | None = None
        self.warnings: list[str] = []  # of faults that a request has worked around
        self.has_answered = False  # other than with a fault of its own

    @cached_property
    def _http(self) -> httpx.Client:
        http = self._settings.http
        # FRED stalls on an agent that does not begin with a name that it knows.
        agent = http.user_agent or f"python-httpx/{httpx.__version__} tsydb/{version('tsydb')}"
        connect = min(http.timeout_seconds, _LONGEST_CONNECT_SECONDS)
        try:
            trusted = _trusted(http.ca_file, (os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")))
        except OSError as error:
            raise CertificatesError(
                f"the certificates in http.ca_file or SSL_CERT_FILE cannot be read ({error})"
            ) from error
        try:
            return httpx.Client(
                headers={"User-Agent": agent},
                timeout=httpx.Timeout(http.timeout_seconds, connect=connect),
                follow_redirects=True,
                verify=trusted,
            )
        except (ImportError, ValueError, httpx.InvalidURL) as error:
            raise ProxyAddressError(
                "the proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY is no usable address"
            ) from error

    def close(self) -> None:
        if "_http" in vars(self):
            self._http.close()

    def get(
        self, site: str, path: str, query: Mapping[str, object] | None = None, *, absent: Collection[int] = ()
    ) -> bytes:
        """The reply's body; empty if its status is one that means "not there yet"."""
        params = {name: str(value) for name, value in (query or {}).items()}
        return self._send("GET", site, path, absent, params=params)

    def post(self, site: str, path: str, form: Mapping[str, object], referrer: str) -> bytes:
        data = {name: str(value) for name, value in form.items()}
        return self._send("POST", site, path, (), data=data, headers={"Referer": self._url(site, referrer)})

    def _url(self, site: str, path: str) -> str:
        base = str(getattr(self._settings.urls, site))
        if "{file}" in (whole := base.replace("%7Bfile%7D", "{file}")):
            return whole.replace("{file}", path.rpartition("/")[2])
        return f"{base.rstrip('/')}/{path}"

    def _send(self, method: str, site: str, path: str, absent: Collection[int], **details: Any) -> bytes:
        if site in self._stalled:
            raise DownloadError(self._stalled[site])
        http, url = self._settings.http, httpx.URL(self._url(site, path))
        shown, started = url.copy_with(userinfo=b""), time.monotonic()

        def is_worth_retrying(error: Exception) -> bool | float:
            is_late = time.monotonic() - started > _PATIENCE_SECONDS
            return False if is_late and isinstance(error, httpx.TimeoutException) else _back_off(error)

        def attempt() -> bytes:
            self._pace.wait(site, http.interval_seconds)
            self.last = Exchange(str(shown.copy_merge_params(details.get("params") or {})))
            return self._attempt(method, url, absent, details)

        waits = {
            "wait_initial": http.backoff_seconds,
            "wait_jitter": http.backoff_seconds / 2,
            "wait_max": 60.0,
        }
        retrying = stamina.retry(on=is_worth_retrying, attempts=http.attempts, timeout=None, **waits)  # type: ignore[arg-type]
        try:
            return retrying(attempt)()
        except httpx.HTTPError as error:
            reason = f"{shown} {_in_words(error)}"
            if isinstance(error, httpx.TimeoutException):
                self._stalled[site] = reason
            status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
            raise DownloadError(reason, status) from error

    def _attempt(self, method: str, url: httpx.URL, absent: Collection[int], details: dict[str, Any]) -> bytes:
        deadline, body = (
            time.monotonic() + _TIME_OUTS_A_REPLY * self._settings.http.timeout_seconds,
            bytearray(),
        )
        with self._http.stream(
            method, url, **{name: value for name, value in details.items() if value}
        ) as response:
            self.last = self.last and self.last._replace(status=response.status_code, body=body)
            self.has_answered |= not response.is_server_error
            for piece in response.iter_bytes():
                body += piece
                if len(body) > limits.FILE_BYTES:
                    raise DownloadError(f"the reply is over {limits.FILE_BYTES:,} bytes")
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("the reply is too slow")
            if response.status_code in absent:
                return b""
            response.raise_for_status()
            return bytes(body)
