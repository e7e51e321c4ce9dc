"""`make dev`: the site, or the reason why its code cannot be loaded."""

import sys
import traceback
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment


def _load() -> WSGIApplication:
    try:
        from vigie import wsgi
    except Exception:
        report = f"The code cannot be loaded.\n\n{traceback.format_exc()}"
    else:
        return wsgi.application
    print(report, file=sys.stderr, flush=True)

    def explain(environ: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
        start_response("500 Internal Server Error", [("Content-Type", "text/plain; charset=utf-8")])
        return [report.encode()]

    return explain


application = _load()
