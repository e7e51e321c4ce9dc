"""A signed-in browser as the server sees it: one kept connection, its cookies and its headers."""

import http.client
import json
import re
import time
from http.cookies import SimpleCookie
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

from tests.demo import Demo


class Answer(NamedTuple):
    """The status is 0 where the link failed."""

    status: int
    body: bytes
    version: str
    seconds: float
    notices: str = ""
    since: str = ""
    ask_soon: bool = False

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Workstation:
    def __init__(self, url: str, cookies: dict[str, str]) -> None:
        self.url, self.cookies = url, cookies
        self.link = http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)
        self.last_used = 0.0

    @classmethod
    def signed_in(cls, demo: Demo, username: str, password: str = "") -> "Workstation":
        station = cls(demo.url, {})
        token = re.search(rb'csrfmiddlewaretoken" value="(\w+)', station.get("/sign-in/").body)
        fields = {
            "username": username,
            "password": password or demo.account(username)["password"],
            "csrfmiddlewaretoken": token[1] if token else "",
        }
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        assert station.send("POST", "/sign-in/", urlencode(fields), form).status == 302
        return station

    def another_link(self, url: str = "") -> "Workstation":
        return Workstation(url or self.url, self.cookies)

    def get(self, path: str) -> Answer:
        return self.send("GET", path, None, {})

    def write(
        self, path: str, body: object, key: str = "", method: str = "POST", console: str = ""
    ) -> Answer:
        """A relative path is under the API. A `console` names its call, and gets its screen."""
        headers = {
            "Content-Type": "application/json",
            "X-CSRFToken": self.cookies["csrftoken"],
            "Idempotency-Key": key or str(uuid4()),
            **({"X-Vigie-Console": console} if console else {}),
        }
        path = path if path.startswith("/") else f"/api/v1/{path}"
        return self.send(method, path, json.dumps(body), headers)

    def send(self, method: str, path: str, body: str | None, headers: dict[str, str]) -> Answer:
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        # gunicorn drops a link after 2 s of silence. A browser would open another too.
        if time.monotonic() - self.last_used > 1.8:
            self.link.close()
        start = time.perf_counter()
        try:
            self.link.request(method, path, body and body.encode(), {"Cookie": cookies, **headers})
            response = self.link.getresponse()
            content = response.read()
        except (OSError, http.client.HTTPException):
            self.link.close()
            return Answer(0, b"", "", time.perf_counter() - start)
        seconds, self.last_used = time.perf_counter() - start, time.monotonic()
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: item.value for name, item in SimpleCookie(line).items()}
        names = "X-Version", "X-Also", "X-Since"
        version, also, since = (response.getheader(name, "") for name in names)
        notices = also.removeprefix("notices ")
        soon = "X-Ask-Soon" in response.headers
        return Answer(response.status, content, version, seconds, notices, since, soon)
