"""Step in between an open page and the server."""

from tests.demo import eventually

WRITES = "**/api/v1/**"
POLLS = "**/console/state/**"
PROBE = "/static/probe"


def intercept(page, pattern, handler, **options):
    """Requests sent just after `route` can slip through it, so wait until a probe is caught."""
    page.context.route(pattern, handler, **options)
    page.context.route(f"**{PROBE}", lambda route: route.fulfill(status=202))
    eventually(lambda: page.evaluate("(url) => fetch(url).then((r) => r.status)", PROBE) == 202)
    page.context.unroute(f"**{PROBE}")


def cut(page, pattern):
    intercept(page, pattern, lambda route: route.abort())
