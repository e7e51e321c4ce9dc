"""Post to a partner's endpoint. `http.client` follows no redirect and reads no proxy setting."""

import socket
import ssl
from contextlib import suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from threading import Thread
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

TIMEOUT = 5.0
MAX_ANSWER = 256 * 1024
LOOPBACK = ("127.0.0.1", "::1", "localhost")


class Answer(NamedTuple):
    """`problem` says what happened, in case the body holds no acknowledgement."""

    problem: str
    body: bytes = b""


def check_endpoint(url: str) -> None:
    with suppress(ValueError):
        parts = urlsplit(url)
        in_demo = settings.DEMO and parts.scheme == "http" and parts.hostname in LOOPBACK
        plain = url.isascii() and url.isprintable() and " " not in url and "@" not in parts.netloc
        if (parts.scheme == "https" or in_demo) and parts.hostname and parts.port != 0 and plain:
            return
    raise ValidationError(_("Enter an https:// address, with no name or password in it."))


def post(url: str, token: str, text: str) -> Answer:
    """Back within TIMEOUT. A socket's own time-out bounds neither a look-up nor a trickle."""
    try:
        check_endpoint(url)
    except ValidationError:
        return Answer("not HTTPS")
    parts = urlsplit(url)
    link = (
        HTTPSConnection(parts.netloc, timeout=TIMEOUT, context=ssl.create_default_context())
        if parts.scheme == "https"
        else HTTPConnection(parts.netloc, timeout=TIMEOUT)
    )
    headers = {"Content-Type": "application/json", "Accept-Language": "fr"}
    if token:
        headers["Authorization"] = f"Token {token}"
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    answers, sockets = [Answer("timed out")], []

    def exchange() -> None:
        try:
            link.connect()
            sockets.append(link.sock)
            link.request("POST", target, text.encode(), headers)
            with link.getresponse() as response:
                body = response.read(MAX_ANSWER + 1)
            fits = len(body) <= MAX_ANSWER
            answers.append(Answer(f"HTTP {response.status}", body) if fits else Answer("too large"))
        except (OSError, HTTPException, ValueError) as error:
            answers.append(Answer(getattr(error, "strerror", None) or type(error).__name__))
        finally:
            link.close()

    thread = Thread(target=exchange, daemon=True)
    thread.start()
    thread.join(TIMEOUT)
    answer = answers[-1]
    for open_socket in sockets:
        with suppress(OSError):
            open_socket.shutdown(socket.SHUT_RDWR)
    return answer
