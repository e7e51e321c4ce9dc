"""Record a release by running its own code: python -m tests.releases.record COMMIT"""

import argparse
import lzma
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from vigie.embedded.postgres import postgres
from vigie.embedded.postgres_programs import installed, packaged

from .stored import DATA, ROOT, SECRET_KEY, UNRELEASED


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--unreleased", action="store_true", help="record only its interface")
    options = parser.parse_args()
    commit = _run("git", "rev-parse", "--verify", f"{options.commit}^{{commit}}")[:7].decode()
    target = UNRELEASED if options.unreleased else DATA / commit
    if target.exists() and not options.unreleased:
        sys.exit(f"{target} exists already, and a release is recorded only once.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = _record(commit, Path(scratch), with_data=not options.unreleased)
        shutil.copytree(folder, target, dirs_exist_ok=True)
    print(f"Recorded {commit} in {target}")


def _record(commit, scratch, with_data):
    code, folder = _export(commit, scratch / "code"), scratch / "recorded"
    folder.mkdir()
    with postgres(scratch, "throwaway") as (_, url):
        env = {
            "PATH": os.environ["PATH"],
            "DJANGO_SETTINGS_MODULE": "vigie.demo.settings",
            "DATABASE_URL": url,
            "VIGIE_SECRET_KEY": SECRET_KEY,
            "VIGIE_SEAL_DIR": str(folder / "seals"),
        }
        steps = [
            "from pathlib import Path",
            "from tests.releases import in_release",
            f"in_release.write_interface(Path({str(folder)!r}))",
            f"in_release.write_data(Path({str(folder)!r}))" if with_data else "",
            f"in_release.check_imports({str(ROOT)!r})",
        ]
        for command in (["migrate"], ["shell", "--command", "\n".join(steps)], ["verify_audit"]):
            _run(sys.executable, "-m", "vigie", *command, cwd=code, env=env)
        if with_data:
            (folder / "database.sql.xz").write_bytes(lzma.compress(_dump(url)))
    return folder


def _export(commit, code):
    """The commit's files, with its translations compiled and today's recording scripts added."""
    code.mkdir()
    _run("tar", "-x", input=_run("git", "archive", commit), cwd=code)
    babel = [sys.executable, "-m", "babel.messages.frontend"]
    _run(*babel, "compile", "--domain=django", "--directory=vigie/locale", cwd=code)
    scripts = shutil.ignore_patterns("data", "__pycache__")
    shutil.copytree(DATA.parent, code / "tests/releases", ignore=scripts, dirs_exist_ok=True)
    return code


def _dump(url):
    """Plain SQL without psql's own commands, so that any driver can load it."""
    pg_dump, *_ = installed("pg_dump") + packaged("pg_dump")
    dump = _run(pg_dump, "--no-owner", "--no-privileges", "--rows-per-insert=100", url)
    return re.sub(rb"(?m)^(\\(un)?restrict \w+|SET transaction_timeout = 0;)\n", b"", dump)


def _run(*command, cwd=ROOT, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, **options)
    if done.returncode:
        sys.exit(f"{Path(command[0]).name} failed:\n{(done.stdout + done.stderr).decode()}")
    return done.stdout


if __name__ == "__main__":
    main()
