"""Record a release by running its own code: python -m tests.releases.record COMMIT"""

import argparse
import lzma
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from vigie.embedded.postgres import postgres
from vigie.embedded.postgres_programs import installed, packaged

from .exported import export, run
from .stored import DATA, ROOT, SECRET_KEY, UNRELEASED


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--unreleased", action="store_true", help="record only its interface")
    options = parser.parse_args()
    commit = run("git", "rev-parse", "--verify", f"{options.commit}^{{commit}}")[:7].decode()
    target = UNRELEASED if options.unreleased else DATA / commit
    if target.exists() and not options.unreleased:
        sys.exit(f"{target} exists already, and a release is recorded only once.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = _record(commit, Path(scratch), with_data=not options.unreleased)
        shutil.copytree(folder, target, dirs_exist_ok=True)
    print(f"Recorded {commit} in {target}")


def _record(commit, scratch, with_data):
    code, folder = export(commit, scratch / "code"), scratch / "recorded"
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
            run(sys.executable, "-m", "vigie", *command, cwd=code, env=env)
        if with_data:
            (folder / "database.sql.xz").write_bytes(lzma.compress(_dump(url)))
    return folder


def _dump(url):
    """Plain SQL without psql's own commands, so that any driver can load it."""
    pg_dump, *_ = installed("pg_dump") + packaged("pg_dump")
    dump = run(pg_dump, "--no-owner", "--no-privileges", "--rows-per-insert=100", url)
    return re.sub(rb"(?m)^(\\(un)?restrict \w+|SET transaction_timeout = 0;)\n", b"", dump)


if __name__ == "__main__":
    main()
