// Expected values come from the comments in outbox.js and api.js, and from docs/sign-in.md.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { Browser, hang, html, json, ok, unreachable } from "./browser.js";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const RETRY = SECOND;
const TIMEOUT = 8 * SECOND;
const PAUSE = 900;
const CASE = "AB-250115-0001";
const OTHER_CASE = "AB-250115-0002";

// Simpler than the entries that the pages make. Every body has a `text` to tell it by.
function write(route, text, { body, ...extra } = {}) {
  const reference = extra.case ?? CASE;
  const url = `/api/cases/${reference}/${route}`;
  return {
    case: reference,
    page: "/page/",
    method: "POST",
    url,
    body: { text, ...body },
    ...extra,
  };
}
const note = (text, extra) => write("notes/", text, { kind: "note", ...extra });
const decision = (text) => write("decisions/", text, { kind: "decision" });
const crewStatus = (text) => write("status/", text);
const fact = (text, { name = "age", patient = 1, ...extra } = {}) =>
  write("answers/", text, {
    body: { patient, facts: { [name]: text }, seen: { [name]: "old" } },
    given: { [`facts.${name}`]: text },
    stored: { [name]: ["facts", name] },
    ...extra,
  });
const beingTyped = (browser, text, extra) =>
  fact(text, { due: browser.clock.now + PAUSE, ...extra });

const texts = (items) => items.map(({ body }) => body.text);
const sent = (browser) => texts(browser.requests);
const conflict = json(409, { current: { age: 50 } });
/** A server that treats one entry in a special way, and takes the others. */
const only = (text, special) => (request) => (request.body.text === text ? special : ok)(request);

async function openTab({ server = ok, ...options } = {}) {
  const browser = new Browser(options);
  browser.server = server;
  const tab = await browser.open();
  return { browser, tab, outbox: tab.outbox };
}

describe("Sending", () => {
  test("an entry is stored before it is sent, and stays until the server takes it", async () => {
    const { browser, outbox } = await openTab({ server: hang });
    outbox.add(note("one"));
    assert.equal(Object.keys(browser.localStorage).length, 1);
    await browser.wait();
    assert.deepEqual(sent(browser), ["one"]);
    assert.deepEqual(texts(outbox.entries()), ["one"]);
    ok(browser.requests[0]);
    await browser.wait(5 * RETRY);
    assert.deepEqual(sent(browser), ["one"]);
    assert.deepEqual(Object.keys(browser.localStorage), []);
  });

  test("an entry made just as the last one finishes does not wait for the next retry", async () => {
    const { browser, outbox } = await openTab();
    browser.lockDelay = 5;
    outbox.add(note("one"));
    await browser.wait();
    outbox.add(note("two"));
    await browser.wait(browser.lockDelay);
    assert.deepEqual(sent(browser), ["one", "two"]);
  });

  test("a request carries the entry, its id, the user and the CSRF token", async () => {
    const browser = new Browser();
    browser.cookie = "xcsrftoken=wrong; csrftoken=token; theme=dark";
    const { outbox } = await browser.open("zoé");
    outbox.add(note("one", { method: "PATCH" }));
    const [entry] = outbox.entries();
    await browser.wait();
    const [{ method, url, body, headers }] = browser.requests;
    assert.deepEqual([method, url, body], ["PATCH", `/api/cases/${CASE}/notes/`, { text: "one" }]);
    assert.deepEqual(headers, {
      "Content-Type": "application/json",
      "Accept-Language": "fr",
      "Idempotency-Key": entry.id,
      "X-CSRFToken": "token",
      "X-Vigie-User": "zo%C3%A9",
    });
  });

  test("an entry records who made it and when", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("one"));
    const [entry] = outbox.entries();
    assert.equal(entry.author, "Dr alice");
    assert.equal(outbox.madeAt(entry), browser.clock.now);
  });

  test("listeners hear of a new entry, and then of the values that it stored", async () => {
    const answer = { facts: { age: 0 } };
    const { browser, tab, outbox } = await openTab({ server: json(201, answer) });
    outbox.add(fact("zero", { stored: { age: ["facts", "age"], pain: ["rows", "pain"] } }));
    assert.equal(tab.news.length, 1);
    await browser.wait();
    const news = tab.news.at(-1);
    assert.equal(news.saved.body.text, "zero");
    assert.deepEqual(news.values, { age: 0, pain: null });
    assert.deepEqual(news.answer, answer);
  });
});

describe("Order", () => {
  test("entries made in the same millisecond go in the order in which they were made", async () => {
    const { browser, outbox } = await openTab();
    const made = Array.from({ length: 12 }, (_, number) => `note ${number}`);
    for (const text of made) outbox.add(note(text));
    await browser.wait();
    assert.deepEqual(sent(browser), made);
  });

  test("entries keep their order when the clock goes back", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("one"));
    browser.clock.now -= HOUR;
    outbox.add(note("two"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["one", "two"]);
  });

  test("a new entry comes after a held one even when the clock goes back", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("one"));
    outbox.holdAll();
    browser.clock.now -= HOUR;
    outbox.add(note("two"));
    outbox.confirm(outbox.held());
    await browser.wait();
    assert.deepEqual(sent(browser), ["one", "two"]);
  });

  test("the order does not depend on how the browser lists its storage", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("one"));
    outbox.add(note("two"));
    const [[key, value]] = Object.entries(browser.localStorage);
    browser.localStorage.removeItem(key);
    browser.localStorage.setItem(key, value);
    await browser.wait();
    assert.deepEqual(sent(browser), ["one", "two"]);
  });

  for (const locks of [true, false]) {
    const where = locks ? "with locks" : "without locks";

    test(`an entry waits for the server to take the one before it, ${where}`, async () => {
      const { browser, outbox } = await openTab({ server: only("one", hang), locks });
      outbox.add(note("one"));
      await browser.wait();
      outbox.add(note("two"));
      await browser.wait(3 * RETRY);
      assert.deepEqual(sent(browser), ["one"]);
      ok(browser.requests[0]);
      await browser.wait();
      assert.deepEqual(sent(browser), ["one", "two"]);
    });

    test(`a case does not wait for another case's slow request, ${where}`, async () => {
      const { browser, outbox } = await openTab({ server: only("slow", hang), locks });
      outbox.add(note("slow"));
      await browser.wait();
      outbox.add(note("other", { case: OTHER_CASE }));
      await browser.wait();
      assert.deepEqual(sent(browser), ["slow", "other"]);
      assert.deepEqual(texts(outbox.entries()), ["slow"]);
    });
  }

  test("a case does not wait for another that is failing, or share its trouble", async () => {
    const { browser, outbox } = await openTab({ server: only("failing", unreachable) });
    outbox.add(note("failing"));
    outbox.add(note("other", { case: OTHER_CASE }));
    await browser.wait();
    assert.deepEqual(texts(outbox.entries()), ["failing"]);
    assert.equal(outbox.trouble(CASE), "retrying");
    assert.equal(outbox.trouble(OTHER_CASE), null);
    assert.equal(outbox.trouble(), "retrying");
  });
});

describe("Failures", () => {
  const failures = [
    ["no network", unreachable, "retrying"],
    ["a 500", json(500, { detail: "Server error." }), "retrying"],
    ["a 503", json(503, { detail: "Unavailable." }), "retrying"],
    ["a proxy's 502 page", html(502), "retrying"],
    ["a Wi-Fi portal's 200 page", html(200), "retrying"],
    ["a 408", json(408, { detail: "Too slow." }), "retrying"],
    ["a 429", json(429, { detail: "Too many." }), "retrying"],
    ["a busy server", json(503, { code: "busy" }), "busy"],
    ["a 401", json(401, { detail: "Sign in." }), "signed-out"],
    ["a 403 page", html(403), "signed-out"],
    ["a failed CSRF check", json(403, { detail: "CSRF Failed." }), "signed-out"],
  ];
  for (const [what, server, trouble] of failures) {
    test(`after ${what}, the entry is kept as "${trouble}" and goes again`, async () => {
      const { browser, tab, outbox } = await openTab({ server });
      outbox.add(note("one"));
      outbox.add(note("two"));
      let shown;
      outbox.listen(() => {
        shown = outbox.trouble(CASE);
      });
      await browser.wait();
      assert.deepEqual(sent(browser), ["one"]);
      assert.deepEqual(texts(outbox.entries()), ["one", "two"]);
      assert.equal(shown, trouble);
      assert.ok(!tab.news.some((news) => news.saved || news.refused));

      browser.server = ok;
      await browser.wait(RETRY);
      assert.deepEqual(sent(browser), ["one", "one", "two"]);
      assert.deepEqual(outbox.entries(), []);
      assert.equal(shown, null);
      assert.equal(outbox.trouble(), null);
    });
  }

  test("a retry has the same key and body, and the next entry has a key of its own", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("same"));
    outbox.add(note("same"));
    await browser.wait();
    browser.server = ok;
    await browser.wait(RETRY);
    const [first, retry, next] = browser.requests;
    assert.deepEqual([retry.key, retry.body], [first.key, first.body]);
    assert.notEqual(next.key, first.key);
  });

  test("a request with no response is given up after 8 seconds, and goes again", async () => {
    const { browser, outbox } = await openTab({ server: hang });
    outbox.add(note("one"));
    await browser.wait(TIMEOUT - 1);
    assert.equal(outbox.trouble(), null);
    await browser.wait(1);
    assert.equal(outbox.trouble(), "retrying");
    browser.server = ok;
    await browser.wait(RETRY);
    assert.deepEqual(sent(browser), ["one", "one"]);
    assert.deepEqual(outbox.entries(), []);
  });

  test("a failing entry is tried once a second", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    await browser.wait(5 * SECOND);
    assert.equal(browser.requests.length, 1 + 5);
  });

  test("an entry added during a request that fails does not hasten the retry", async () => {
    const { browser, outbox } = await openTab({ server: hang });
    outbox.add(note("one"));
    await browser.wait();
    outbox.add(note("two"));
    await browser.wait();
    unreachable(browser.requests[0]);
    await browser.wait(RETRY - 1);
    assert.deepEqual(sent(browser), ["one"]);
  });

  test("an entry goes as soon as the browser is back online", async () => {
    const { browser, tab, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    await browser.wait();
    browser.server = ok;
    tab.fire("online");
    await browser.wait();
    assert.deepEqual(outbox.entries(), []);
  });

  test("a retry uses the CSRF token of the new sign-in", async () => {
    const { browser, outbox } = await openTab({ server: html(403) });
    browser.cookie = "csrftoken=old";
    outbox.add(note("one"));
    await browser.wait();
    browser.cookie = "csrftoken=new";
    await browser.wait(RETRY);
    assert.equal(browser.requests.at(-1).headers["X-CSRFToken"], "new");
  });

  for (const [what, server] of [
    ["taken", ok],
    ["refused", conflict],
  ]) {
    test(`the trouble clears once an entry is ${what}, though others still wait`, async () => {
      const { browser, outbox } = await openTab({ server: unreachable });
      outbox.add(note("one"));
      outbox.add(note("two"));
      await browser.wait();
      browser.server = hang;
      await browser.wait(RETRY);
      server(browser.requests.at(-1));
      await browser.wait();
      assert.equal(sent(browser).at(-1), "two");
      assert.equal(outbox.trouble(), null);
    });
  }
});

describe("When the server says no", () => {
  for (const [status, answer] of [
    [400, { detail: "No." }],
    [403, { code: "forbidden", detail: "No." }],
    [404, { detail: "No." }],
    [409, { detail: "No." }],
  ]) {
    test(`a ${status} is kept for a person to settle, and later entries go on`, async () => {
      const { browser, tab, outbox } = await openTab({ server: only("one", json(status, answer)) });
      outbox.add(note("one"));
      outbox.add(note("two"));
      await browser.wait();
      assert.deepEqual(sent(browser), ["one", "two"]);
      assert.deepEqual(texts(outbox.entries()), ["one"]);
      assert.deepEqual(outbox.entries()[0].refusal, { status, answer });
      assert.deepEqual(texts(tab.news.flatMap((news) => news.refused ?? [])), ["one"]);
      assert.equal(outbox.trouble(), null);
    });
  }

  test("a refused entry is never sent again, and is not held however old it is", async () => {
    const { browser, outbox } = await openTab({ server: conflict });
    outbox.add(decision("one"));
    await browser.wait(3 * RETRY);
    browser.clock.now += 24 * HOUR;
    await browser.wait(RETRY);
    assert.deepEqual(sent(browser), ["one"]);
    assert.deepEqual(texts(outbox.entries()), ["one"]);
  });
});

describe("A field that is being typed in", () => {
  test("it waits until it is due, and no longer", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(PAUSE - 1);
    assert.deepEqual(sent(browser), []);
    await browser.wait(1);
    assert.deepEqual(sent(browser), ["4"]);
  });

  test("it waits no longer when the clock goes back", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(100);
    browser.clock.now -= HOUR;
    await browser.wait(PAUSE - 100);
    assert.deepEqual(sent(browser), ["4"]);
  });

  test("a patient's later forms wait behind one that is held, and a status does not", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(write("bilan/", "bilan", { file: "patient 1" }));
    outbox.holdAll();
    outbox.add(write("refusal/", "refusal", { file: "patient 1" }));
    outbox.add(crewStatus("available"));
    await browser.wait(MINUTE);
    outbox.confirm(outbox.held());
    await browser.wait();
    assert.deepEqual(sent(browser), ["available", "bilan", "refusal"]);
    assert.equal(browser.requests[2].headers["X-Vigie-Waited"], 60);
  });

  test("it still waits for the pause if it is typed after the clock went back", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("held"));
    outbox.holdAll();
    browser.clock.now -= HOUR;
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(PAUSE - 1);
    assert.deepEqual(sent(browser), []);
    await browser.wait(1);
    assert.deepEqual(sent(browser), ["4"]);
  });

  test("it does not wait for the pause in another case's typing", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(500);
    outbox.add(beingTyped(browser, "other", { case: OTHER_CASE }));
    await browser.wait(PAUSE - 500);
    assert.deepEqual(sent(browser), ["4"]);
    await browser.wait(500);
    assert.deepEqual(sent(browser), ["4", "other"]);
  });

  test("hurry sends it at once", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(100);
    outbox.hurry();
    await browser.wait();
    assert.deepEqual(sent(browser), ["4"]);
  });

  test("hurry does not change it once it has been tried", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(PAUSE);
    const before = outbox.entries();
    outbox.hurry();
    assert.deepEqual(outbox.entries(), before);
  });

  test("a later decision sends it first, and at once", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(100);
    outbox.add(decision("P1"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["4", "P1"]);
  });

  test("it does not delay an earlier entry", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(decision("P1"));
    outbox.add(beingTyped(browser, "4"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["P1"]);
  });

  test("another case's entry goes without it", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(beingTyped(browser, "4"));
    await browser.wait(100);
    outbox.add(note("other", { case: OTHER_CASE }));
    await browser.wait();
    assert.deepEqual(sent(browser), ["other"]);
  });
});

describe("Replacing and discarding", () => {
  test("only the last of several keystrokes is sent", async () => {
    const { browser, outbox } = await openTab();
    for (const text of ["1", "10", "102"]) {
      outbox.add(beingTyped(browser, text), outbox.entries());
      await browser.wait(PAUSE - 1);
    }
    await browser.wait(5 * RETRY);
    assert.deepEqual(sent(browser), ["102"]);
  });

  test("an entry replaces only those that it names, and has a new key", async () => {
    const { browser, outbox } = await openTab({ server: conflict });
    for (const text of ["one", "two", "three"]) outbox.add(note(text));
    await browser.wait();
    const [one, , three] = outbox.entries();
    outbox.add(note("mended"), [one, three]);
    assert.deepEqual(texts(outbox.entries()), ["two", "mended"]);
    await browser.wait();
    assert.equal(new Set(browser.requests.map(({ key }) => key)).size, 4);
  });

  // The pages rely on this mark to know which entries they may still replace.
  test("an entry is marked as tried before its request leaves, and stays so", async () => {
    const { browser, outbox } = await openTab();
    const tried = () => outbox.entries().map((entry) => Boolean(entry.tried));
    let onLeaving;
    browser.server = (request) => {
      onLeaving = tried();
      unreachable(request);
    };
    outbox.add(note("one"));
    outbox.add(note("two"));
    await browser.wait();
    assert.deepEqual(onLeaving, [true, false]);
    assert.deepEqual(tried(), [true, false]);
  });

  test("a discarded entry is never sent, and listeners hear that it has gone", async () => {
    const { browser, tab, outbox } = await openTab();
    outbox.add(note("one"));
    outbox.add(note("two"));
    const heard = tab.news.length;
    outbox.discard(outbox.entries()[0]);
    assert.equal(tab.news.length, heard + 1);
    await browser.wait(RETRY);
    assert.deepEqual(sent(browser), ["two"]);
  });

  test("refused and held entries can be discarded", async () => {
    const { browser, outbox } = await openTab({ server: conflict });
    outbox.add(note("refused"));
    await browser.wait();
    outbox.add(note("held"));
    outbox.holdAll();
    [...outbox.entries(), ...outbox.held()].forEach(outbox.discard);
    assert.deepEqual(Object.keys(browser.localStorage), []);
  });

  test("the trouble clears when the failing entry is discarded", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    await browser.wait();
    outbox.discard(outbox.entries()[0]);
    await browser.wait(RETRY);
    assert.equal(outbox.trouble(), null);
  });
});

describe("The value that a later entry replaces", () => {
  /** What `later` says that it saw, when sent after an age that the server stored as 40. */
  async function seenBy(later, server = json(200, { facts: { age: 40, weight: 70 } })) {
    const { browser, outbox } = await openTab({ server });
    outbox.add(fact("40 years"));
    outbox.add(later);
    await browser.wait();
    return browser.requests[1].body.seen;
  }

  test("it becomes what the server stored, not what was typed", async () => {
    assert.deepEqual(await seenBy(fact("41")), { age: 40 });
  });

  test("it becomes null if the server stored nothing", async () => {
    assert.deepEqual(await seenBy(fact("41"), ok), { age: null });
  });

  test("it is unchanged for another field", async () => {
    assert.deepEqual(await seenBy(fact("80", { name: "weight" })), { weight: "old" });
  });

  test("it is unchanged for another patient", async () => {
    assert.deepEqual(await seenBy(fact("41", { patient: 2 })), { age: "old" });
  });

  test("it is unchanged for another URL", async () => {
    const later = fact("41", { url: `/api/cases/${CASE}/calls/1/` });
    assert.deepEqual(await seenBy(later), { age: "old" });
  });

  test("it is unchanged if the earlier entry was refused", async () => {
    assert.deepEqual(await seenBy(fact("41"), conflict), { age: "old" });
  });

  test("it changes in every entry that waits, and not only in the next", async () => {
    const { browser, outbox } = await openTab({ server: json(200, { facts: { age: 40 } }) });
    outbox.add(fact("40"));
    outbox.add(note("between"));
    outbox.add(fact("41"));
    await browser.wait();
    assert.deepEqual(browser.requests[2].body.seen, { age: 40 });
  });

  test("it is unchanged once tried, since one key must always carry one body", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    // Only a held entry can be overtaken, and so be taken after a later one was tried.
    outbox.add(fact("40"));
    outbox.holdAll();
    outbox.add(fact("41"));
    await browser.wait();
    browser.server = json(200, { facts: { age: 40 } });
    outbox.confirm(outbox.held());
    await browser.wait();
    assert.deepEqual(sent(browser), ["41", "40", "41"]);
    assert.deepEqual(browser.requests[2].body, browser.requests[0].body);
  });
});

describe("Held entries", () => {
  const limits = [
    ["a decision", decision, 2 * MINUTE],
    ["a note", note, 30 * MINUTE],
    ["a console's field", fact, 30 * MINUTE],
    ["a crew's status", crewStatus, 12 * HOUR],
    ["a crew's form", (text) => write("forms/1/", text, { stored: {}, due: 0 }), 12 * HOUR],
  ];
  for (const [what, make, limit] of limits) {
    test(`${what} is tried for ${limit / MINUTE} minutes, and then held`, async () => {
      const { browser, tab, outbox } = await openTab({ server: unreachable });
      outbox.add(make("one"));
      browser.clock.now += limit;
      await browser.wait();
      assert.deepEqual(sent(browser), ["one"]);
      assert.deepEqual(outbox.held(), []);

      browser.server = ok;
      browser.clock.now += 1;
      tab.fire("online");
      await browser.wait();
      assert.deepEqual(texts(outbox.held()), ["one"]);
      assert.deepEqual(outbox.entries(), []);
      assert.equal(outbox.trouble(), null);
      await browser.wait(3 * RETRY);
      assert.deepEqual(sent(browser), ["one"]);
    });
  }

  test("an old decision is held even while it waits behind a failing entry", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    outbox.add(decision("P1"));
    browser.clock.now += 3 * MINUTE;
    await browser.wait();
    assert.deepEqual(texts(outbox.held()), ["P1"]);
    assert.deepEqual(texts(outbox.entries()), ["one"]);
  });

  test("a decision that grows old during an earlier entry's request is held", async () => {
    const { browser, outbox } = await openTab({ server: only("one", hang) });
    outbox.add(note("one"));
    outbox.add(decision("P1"));
    await browser.wait();
    browser.clock.now += 3 * MINUTE;
    ok(browser.requests[0]);
    await browser.wait();
    assert.deepEqual(sent(browser), ["one"]);
    assert.deepEqual(texts(outbox.held()), ["P1"]);
  });

  test("a decision made after the clock went back is held after 2 minutes", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    browser.clock.now -= HOUR;
    outbox.add(decision("P1"));
    await browser.wait(2 * MINUTE);
    assert.deepEqual(outbox.held(), []);
    await browser.wait(RETRY);
    assert.deepEqual(texts(outbox.held()), ["P1"]);
  });

  test("a decision made before the clock went back is held, and goes if confirmed", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(decision("P1"));
    browser.clock.now -= HOUR;
    await browser.wait();
    assert.deepEqual(texts(outbox.held()), ["P1"]);
    outbox.confirm(outbox.held());
    await browser.wait();
    assert.deepEqual(sent(browser), ["P1"]);
  });

  test("a small correction of the clock does not hold a decision", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(decision("P1"));
    browser.clock.now -= 2 * SECOND;
    await browser.wait();
    assert.deepEqual(sent(browser), ["P1"]);
  });

  test("listeners hear that an entry is held", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(decision("P1"));
    let shown = [];
    outbox.listen(() => {
      shown = texts(outbox.held());
    });
    browser.clock.now += 3 * MINUTE;
    await browser.wait();
    assert.deepEqual(shown, ["P1"]);
  });

  test("a held entry does not block later ones", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(decision("P1"));
    browser.clock.now += 3 * MINUTE;
    outbox.add(note("later"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["later"]);
  });

  test("confirming sends the chosen entries at once, in order, under their old keys", async () => {
    const { browser, tab, outbox } = await openTab();
    for (const text of ["one", "two", "three"]) outbox.add(note(text));
    const [one, , three] = outbox.entries();
    browser.clock.now += HOUR;
    await browser.wait();
    const heard = tab.news.length;
    outbox.confirm([outbox.held()[2], outbox.held()[0]]);
    assert.equal(tab.news.length, heard + 1);
    await browser.wait();
    const keys = browser.requests.map(({ key }) => key);
    assert.deepEqual(keys, [one.id, three.id]);
    assert.deepEqual(texts(outbox.held()), ["two"]);
  });

  test("a confirmed decision is held again 2 minutes after it was confirmed", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(decision("P1"));
    browser.clock.now += HOUR;
    await browser.wait();
    outbox.confirm(outbox.held());
    await browser.wait(2 * MINUTE);
    assert.deepEqual(outbox.held(), []);
    await browser.wait(RETRY);
    assert.deepEqual(texts(outbox.held()), ["P1"]);
  });

  test("holdAll holds what waits in every case, and leaves a refused entry in view", async () => {
    const { browser, outbox } = await openTab({ server: conflict });
    outbox.add(note("refused"));
    await browser.wait();
    outbox.add(beingTyped(browser, "4"));
    outbox.add(note("other", { case: OTHER_CASE }));
    outbox.holdAll();
    outbox.hurry();
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["refused"]);
    assert.deepEqual(texts(outbox.held()), ["4", "other"]);
    assert.deepEqual(texts(outbox.entries()), ["refused"]);
  });
});

describe("Reloading and signing out", () => {
  test("entries survive a reload, and one that was on its way keeps its key", async () => {
    const { browser, tab, outbox } = await openTab({ server: hang });
    outbox.add(note("one"));
    outbox.add(note("two"));
    await browser.wait();
    tab.close();
    browser.server = ok;
    const reloaded = await browser.open();
    assert.deepEqual(sent(browser), ["one", "one", "two"]);
    assert.equal(browser.requests[1].key, browser.requests[0].key);
    assert.deepEqual(reloaded.outbox.entries(), []);
  });

  test("an entry whose time is only in its id is sent, or held if it is old", async () => {
    const browser = new Browser();
    const store = (entry, age) => {
      const id = `${browser.clock.now - age}-1-2-3`;
      browser.localStorage.setItem(`vigie:alice:entry:${id}`, JSON.stringify({ ...entry, id }));
    };
    store(decision("old"), 3 * MINUTE);
    store(decision("fresh"), MINUTE);
    store(beingTyped(browser, "4"), 0);
    const { outbox } = await browser.open();
    await browser.wait(PAUSE);
    assert.deepEqual(sent(browser), ["fresh", "4"]);
    assert.deepEqual(texts(outbox.held()), ["old"]);
  });

  test("a refused entry is still refused after a reload", async () => {
    const { browser, tab, outbox } = await openTab({ server: conflict });
    outbox.add(note("one"));
    await browser.wait();
    tab.close();
    const reloaded = await browser.open();
    assert.equal(reloaded.outbox.entries()[0].refusal.status, 409);
    assert.deepEqual(sent(browser), ["one"]);
  });

  test("what is kept at a sign-out goes at the next sign-in only if confirmed", async () => {
    const { browser, tab, outbox } = await openTab();
    outbox.add(note("one"));
    outbox.holdAll();
    tab.storage.close();
    tab.close();
    const next = await browser.open();
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), []);
    next.outbox.confirm(next.outbox.held());
    await browser.wait();
    assert.deepEqual(sent(browser), ["one"]);
  });

  test("after a sign-out, a closing page puts nothing back in storage", async () => {
    const { browser, tab, outbox } = await openTab({ server: hang });
    outbox.add(note("one"));
    await browser.wait();
    outbox.discard(outbox.entries()[0]);
    tab.storage.close();
    conflict(browser.requests[0]);
    outbox.keepDraft("note", "Chest pain");
    await browser.wait();
    assert.deepEqual(Object.keys(browser.localStorage), []);
  });

  test("another user's entries are never sent or shown, and wait for their author", async () => {
    const { browser, tab, outbox } = await openTab();
    outbox.add(note("by alice"));
    tab.close();
    // One name starts with the other, which a match on the key's prefix would confuse.
    const other = await browser.open("ali");
    other.outbox.add(note("by ali"));
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["by ali"]);
    assert.deepEqual(other.outbox.entries(), []);
    other.outbox.holdAll();
    await browser.open("alice");
    assert.deepEqual(sent(browser), ["by ali", "by alice"]);
  });
});

describe("Storage that fails", () => {
  for (const [state, options] of [
    ["full", { quota: 0 }],
    ["forbidden", { storageForbidden: true }],
  ]) {
    test(`when storage is ${state}, entries are still retried and go in order`, async () => {
      const { browser, outbox } = await openTab({ server: unreachable, ...options });
      outbox.add(note("one"));
      outbox.add(note("two"));
      await browser.wait();
      browser.server = ok;
      await browser.wait(3 * RETRY);
      assert.deepEqual(sent(browser), ["one", "one", "two"]);
      assert.deepEqual(outbox.entries(), []);
    });

    test(`when storage is ${state}, leaving the page warns until all is sent`, async () => {
      const { browser, tab, outbox } = await openTab(options);
      outbox.add(note("one"));
      assert.equal(tab.fire("beforeunload"), true);
      await browser.wait();
      assert.equal(tab.fire("beforeunload"), false);
    });

    test(`when storage is ${state}, a draft lasts as long as the page`, async () => {
      const { outbox } = await openTab(options);
      outbox.keepDraft("note", "Chest pain");
      assert.equal(outbox.draft("note"), "Chest pain");
    });
  }

  test("leaving the page does not warn of entries that are safe in storage", async () => {
    const { tab, outbox } = await openTab();
    outbox.add(note("one"));
    assert.equal(tab.fire("beforeunload"), false);
  });

  test("entries keep their order when only some of them fit in storage", async () => {
    const { browser, outbox } = await openTab();
    outbox.add(note("one"));
    browser.localStorage.setQuota(0);
    outbox.add(note("two"));
    browser.localStorage.setQuota(Infinity);
    outbox.add(note("three"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["one", "two", "three"]);
  });

  test("an entry that is refused after storage has filled up is not sent again", async () => {
    const { browser, outbox } = await openTab({ server: conflict });
    outbox.add(note("one"));
    browser.localStorage.setQuota(0);
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["one"]);
  });
});

describe("Two tabs", () => {
  test("a case's entries from both tabs go once each, in order", async () => {
    const { browser, outbox } = await openTab({ server: only("one", hang) });
    const second = await browser.open();
    outbox.add(note("one"));
    second.outbox.add(note("two"));
    outbox.add(note("three"));
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["one"]);
    ok(browser.requests[0]);
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["one", "two", "three"]);
  });

  test("without locks an entry may go twice, but under one key and in order", async () => {
    const { browser, outbox } = await openTab({ server: only("one", hang), locks: false });
    const second = await browser.open();
    outbox.add(note("one"));
    second.outbox.add(note("two"));
    await browser.wait();
    assert.deepEqual(sent(browser), ["one", "one"]);
    assert.equal(browser.requests[1].key, browser.requests[0].key);
    ok(browser.requests[1]);
    await browser.wait();
    ok(browser.requests[0]);
    await browser.wait(3 * RETRY);
    assert.deepEqual(sent(browser), ["one", "one", "two"]);
  });

  test("tabs that cannot see each other's entries never use the same key", async () => {
    const { browser, outbox } = await openTab({ storageForbidden: true });
    const second = await browser.open();
    outbox.add(note("one"));
    second.outbox.add(note("two"));
    await browser.wait();
    assert.notEqual(browser.requests[0].key, browser.requests[1].key);
  });

  test("a tab sends what another left when it closed in the middle of a request", async () => {
    const { browser, tab, outbox } = await openTab({ server: hang });
    const second = await browser.open();
    outbox.add(note("one"));
    await browser.wait();
    tab.close();
    browser.server = ok;
    await browser.wait(RETRY);
    assert.deepEqual(sent(browser), ["one", "one"]);
    assert.deepEqual(second.outbox.entries(), []);
  });

  test("a tab's trouble clears when the other tab gets the entry through", async () => {
    const { browser, outbox } = await openTab({ server: unreachable });
    outbox.add(note("one"));
    await browser.wait();
    browser.server = ok;
    await browser.open();
    await browser.wait(RETRY);
    assert.equal(outbox.trouble(), null);
  });

  test("a user's other tab hears of a saved entry, and another user's tab does not", async () => {
    const { browser, outbox } = await openTab();
    const second = await browser.open();
    const bobs = await browser.open("bob");
    outbox.add(note("one"));
    await browser.wait();
    assert.deepEqual(texts(second.news.flatMap((news) => news.saved ?? [])), ["one"]);
    assert.deepEqual(bobs.news, []);
  });
});

describe("Drafts", () => {
  const NAME = `${CASE}:1:reason`;

  test("a draft survives a reload under its name, and is never sent", async () => {
    const { browser, tab, outbox } = await openTab();
    outbox.keepDraft(NAME, "Known");
    outbox.keepDraft(NAME, "Known asthma");
    tab.close();
    const reloaded = await browser.open();
    await browser.wait(RETRY);
    assert.equal(reloaded.outbox.draft(NAME), "Known asthma");
    assert.equal(reloaded.outbox.draft(`${CASE}:2:reason`), "");
    assert.deepEqual(sent(browser), []);
  });

  test("an emptied draft leaves nothing in storage", async () => {
    const { browser, outbox } = await openTab();
    outbox.keepDraft(NAME, "Known asthma");
    outbox.keepDraft(NAME, "");
    assert.equal(outbox.draft(NAME), "");
    assert.deepEqual(Object.keys(browser.localStorage), []);
  });

  test("another user does not get the draft", async () => {
    const { browser, outbox } = await openTab();
    outbox.keepDraft(NAME, "Known asthma");
    const bobs = await browser.open("bob");
    assert.equal(bobs.outbox.draft(NAME), "");
  });
});

test("each patient and call of a console is a page of its own", async () => {
  const { outbox } = await openTab();
  assert.equal(outbox.pageOf({ page: "/case/", patient: 2, call: 3 }), "/case/?patient=2&call=3");
});
