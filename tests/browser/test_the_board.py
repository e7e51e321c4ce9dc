"""The board is sent only what changed, and must end up as if it had been sent whole."""

from playwright.sync_api import expect

from tests.demo import eventually

from .test_the_room import row

ROWS = """(html) => {
  const from = html ? new DOMParser().parseFromString(html, "text/html") : document;
  return [...from.querySelector(".cases").children].map((row) => {
    const copy = row.cloneNode(true);
    for (const clock of copy.querySelectorAll("time")) clock.remove();
    return [row.className, { ...row.dataset }, copy.textContent.replace(/\\s+/g, " ")];
  });
}"""


def is_whole(page):
    whole = page.request.get("/board/state/").text()
    return page.evaluate(ROWS, whole) == page.evaluate(ROWS)


def test_rows_change_move_and_go_and_the_focus_stays(sign_in, demo):
    kept, raised, closed = (demo.new_case() for _ in range(3))
    page, sent = sign_in("dispatcher"), []
    row(page, kept).focus()
    page.on("response", lambda r: "since=" in r.url and r.status == 200 and sent.append(r))

    demo.request(raised + "decisions/", {"level": "1"})
    demo.request(closed + "close/", {"outcome": "false_call"})
    demo.request(kept, {"complaint": "A fall"}, method="PATCH")
    expect(row(page, kept)).to_contain_text("A fall")
    expect(row(page, raised)).to_have_attribute("data-unanswered", "")
    demo.request(raised + "decisions/", {"level": "7", "reason": "A slip"})
    expect(row(page, raised)).not_to_have_attribute("data-unanswered", "")
    expect(row(page, closed)).to_have_count(0)
    expect(row(page, kept)).to_be_focused()
    eventually(lambda: is_whole(page))
    assert any("data-same" in response.text() for response in sent)


def test_a_board_that_lacks_a_row_asks_for_them_all(sign_in, demo):
    lost, other = demo.new_case(), demo.new_case()
    page = sign_in("dispatcher")
    row(page, lost).evaluate("(row) => row.remove()")
    demo.request(other, {"complaint": "A burn"}, method="PATCH")
    expect(row(page, other)).to_contain_text("A burn")
    demo.request(other, {"complaint": "A scald"}, method="PATCH")
    expect(row(page, lost)).to_be_visible()
    eventually(lambda: is_whole(page))
