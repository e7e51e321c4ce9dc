import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
INLINE = re.compile(r"""\sstyle=["']|<style|<script(?![^>]*\ssrc=)|\son[a-z]+=["']|javascript:""")


@pytest.mark.parametrize("path", ["/sign-in/", "/admin/", "/api/v1/docs/", "/nowhere/", "/?q=%00"])
def test_every_answer_has_a_strict_policy(client, staff, path):
    client.force_login(staff("administrator"))
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_no_template_holds_what_the_policy_would_block():
    sources = [
        path
        for package in ("accounts", "dispatch", "places", "protocols", "reporting", "vigie")
        for pattern in ("*.html", "templatetags/*.py")
        for path in (ROOT / package).rglob(pattern)
    ]
    assert len(sources) > 100
    assert [path.name for path in sources if INLINE.search(path.read_text())] == []
