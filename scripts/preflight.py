"""Say what this machine lacks, before `make` installs anything. Any Python 3 can run it."""

import importlib.util
import os
import shutil
import sys

# The last Python for which a build of Redis comes with the packages that Vigie installs.
REDIS_INCLUDED_UNTIL = (3, 12)

OLD_PYTHON = """Vigie needs Python 3.11 or later, and this is Python {0}.{1}.
  Debian 12 or later:  sudo apt-get install python3 python3-venv
  macOS:               brew install python
If you have a later one, name it: make run PYTHON=python3.12"""

NO_VENV = """Vigie needs Python's venv module.
  Debian:  sudo apt-get install python{0}.{1}-venv
  macOS:   brew install python"""

NO_REDIS = """On Python {0}.{1}, Vigie needs redis-server on PATH.
  Debian:  sudo apt-get install redis-server
  macOS:   brew install redis
Or set REDIS_URL. Or use Python 3.11 or 3.12, which need neither: make run PYTHON=python3.12"""


def main() -> None:
    version = sys.version_info[:2]
    missing = []
    if version < (3, 11):
        missing.append(OLD_PYTHON)
    # Debian ships `venv` with Python, but not the part of it that installs pip.
    elif not importlib.util.find_spec("ensurepip"):
        missing.append(NO_VENV)
    has_redis = shutil.which("redis-server") or os.environ.get("REDIS_URL")
    if version > REDIS_INCLUDED_UNTIL and not has_redis:
        missing.append(NO_REDIS)
    if missing:
        sys.exit("\n\n".join([*missing, "Nothing has been installed."]).format(*version))


if __name__ == "__main__":
    main()
