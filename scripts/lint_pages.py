"""Check new and rewritten scripts and styles with Biome, and templates with djLint.

With `--write`, format them instead. `make lint` and `make format` run this.
"""

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
BIOME = ROOT / "node_modules" / ".bin" / "biome"
DJLINT = Path(sys.executable).with_name("djlint")
OLDER = Path(__file__).with_name("older_pages.txt")
# The commit at which that list was made.
LISTED_AT = "34885da"
FOLDERS = (
    "accounts",
    "audit",
    "dispatch",
    "places",
    "protocols",
    "reporting",
    "tests/scripts",
    "vigie",
)


def to_check(root: Path, older: set[str], listed_at: str) -> list[str]:
    """The paths, from the root, of the files that are not listed or have been rewritten since."""
    pages = [
        path.relative_to(root).as_posix()
        for folder in FOLDERS
        for path in (root / folder).rglob("*")
        if path.suffix in (".js", ".css", ".html")
    ]
    left_alone = older - _rewritten(root, older, listed_at)
    return sorted(page for page in pages if page not in left_alone)


def _rewritten(root: Path, older: set[str], since: str) -> set[str]:
    """Those that have lost more than half of their lines. A copy with no history shows none."""
    command = ["git", "diff", "--numstat", "--no-renames", "--diff-filter=M", since, "--", *older]
    try:
        changes = subprocess.check_output(command, cwd=root, text=True, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return set()
    rewritten = set()
    for change in changes.splitlines():
        added, removed, name = change.split("\t")
        kept = len((root / name).read_bytes().splitlines()) - int(added)
        if int(removed) > kept:
            rewritten.add(name)
    return rewritten


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="format the files in place")
    write = parser.parse_args().write

    pages = to_check(ROOT, set(OLDER.read_text().splitlines()), LISTED_AT)
    templates = [page for page in pages if page.endswith(".html")]
    scripts_and_styles = [page for page in pages if page not in templates]
    biome_mode = "--write" if write else "--error-on-warnings"
    # Without --warn, djLint fails when it has formatted a file.
    djlint_mode = ["--reformat", "--warn"] if write else ["--lint", "--check"]
    biome = subprocess.run([BIOME, "check", biome_mode, *scripts_and_styles], cwd=ROOT)
    djlint = subprocess.run([DJLINT, *djlint_mode, *templates], cwd=ROOT)
    return biome.returncode or djlint.returncode


if __name__ == "__main__":
    sys.exit(main())
