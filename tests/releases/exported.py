"""A commit's code, taken out of git."""

import shutil
import subprocess
import sys
from pathlib import Path

from .stored import DATA, ROOT


def export(commit, code):
    """The commit's files, with its translations compiled and today's recording scripts added."""
    code.mkdir()
    run("tar", "-x", input=run("git", "archive", commit), cwd=code)
    babel = [sys.executable, "-m", "babel.messages.frontend"]
    run(*babel, "compile", "--domain=django", "--directory=vigie/locale", cwd=code)
    scripts = shutil.ignore_patterns("data", "__pycache__")
    shutil.copytree(DATA.parent, code / "tests/releases", ignore=scripts, dirs_exist_ok=True)
    return code


def missing_history():
    """Why no release can be exported here, if that is so. In a full clone, every one must be."""
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        return "this checkout has no git history"
    if run("git", "rev-parse", "--is-shallow-repository").strip() == b"true":
        return "this clone is shallow: run git fetch --unshallow"
    return None


def run(*command, cwd=ROOT, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, **options)
    if done.returncode:
        sys.exit(f"{Path(command[0]).name} failed:\n{(done.stdout + done.stderr).decode()}")
    return done.stdout
