// What the console's fields put in the outbox, and so what reaches the server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Browser, json, ok } from "./browser.js";

const CASE = "AB-250115-0001";

/** A server that stores a pain score, and notes what it takes. */
function painServer() {
  const server = (request) => {
    const { level, facts, seen } = request.body;
    if (level) {
      server.taken.push(level);
      return ok(request);
    }
    if (facts.pain > 10) return json(400, { "facts.pain": ["Too high."] })(request);
    if (seen["facts.pain"] !== server.pain) {
      return json(409, { current: { "facts.pain": server.pain } })(request);
    }
    server.pain = facts.pain;
    server.taken.push(facts.pain);
    return json(200, { facts })(request);
  };
  return Object.assign(server, { pain: null, taken: [] });
}

async function openConsole() {
  const browser = new Browser();
  const server = painServer();
  browser.server = server;
  const { outbox, load } = await browser.open("alice", {
    "#console": { dataset: { case: CASE, page: "/case/", api: "/api/", patient: "1", call: "1" } },
    "#state": { textContent: JSON.stringify({ values: {}, typed: {} }) },
  });
  const fields = await load("console", "fields.js");
  const { send } = await load("console", "screen.js");
  outbox.listen(fields.noteSaved);
  return {
    browser,
    server,
    outbox,
    give: (pain, options) => fields.give({ "facts.pain": pain }, options),
    decide: (level, extra) => send("decisions/", { level }, { kind: "decision", ...extra }),
  };
}

test("an answer replaces one that has not been tried", async () => {
  const { browser, server, give } = await openConsole();
  give(8);
  give(2);
  await browser.wait();
  assert.deepEqual(server.taken, [2]);
});

test("a decision follows the answer on which it was made, and a later answer follows it", async () => {
  const { browser, server, outbox, give, decide } = await openConsole();
  give(8);
  decide("P1");
  give(3);
  give(2);
  await browser.wait();
  assert.deepEqual(server.taken, [8, "P1", 2]);
  assert.deepEqual(outbox.entries(), []);
});

test("a decision on another page of the case keeps the answer too", async () => {
  const { browser, server, give, decide } = await openConsole();
  give(8);
  decide("P1", { page: "/case/?patient=1&call=2" });
  give(2);
  await browser.wait();
  assert.deepEqual(server.taken, [8, "P1", 2]);
});

test("a held decision keeps its answer, since it may yet be confirmed", async () => {
  const { browser, server, outbox, give, decide } = await openConsole();
  give(8);
  decide("P1");
  outbox.holdAll();
  outbox.confirm([outbox.held()[0]]);
  give(2);
  outbox.confirm(outbox.held());
  await browser.wait();
  assert.deepEqual(server.taken, [8, "P1", 2]);
});

test("another case's decision does not keep an answer", async () => {
  const { browser, server, give, decide } = await openConsole();
  give(8);
  decide("P1", { case: "AB-250115-0002", page: "/other/" });
  give(2);
  await browser.wait();
  assert.deepEqual(server.taken.toSorted(), [2, "P1"]);
});

test("an answer after a decision says that it saw what the kept answer saw", async () => {
  const { outbox, give, decide } = await openConsole();
  give(8, { over: { "facts.pain": 5 } });
  decide("P1");
  give(2);
  assert.deepEqual(outbox.entries().at(-1).body.seen, { "facts.pain": 5 });
});

test("a refused answer is replaced even if a decision follows it", async () => {
  const { browser, outbox, give, decide } = await openConsole();
  give(14);
  await browser.wait();
  decide("P1");
  give(4);
  assert.ok(!outbox.entries().some((entry) => entry.refusal));
});

test("a kept answer that is refused goes once its correction is saved", async () => {
  const { browser, server, outbox, give, decide } = await openConsole();
  give(14);
  decide("P1");
  give(4);
  await browser.wait();
  assert.deepEqual(server.taken, ["P1", 4]);
  assert.deepEqual(outbox.entries(), []);
});
