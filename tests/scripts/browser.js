// A stand-in browser for the outbox: one storage, one clock and one server, shared by its tabs.
import { readFileSync } from "node:fs";

const FOLDERS = { vigie: "vigie/static/vigie", console: "dispatch/static/console" };
const scopes = [];
globalThis.tabScopes = scopes;

/**
 * Node runs a module once, with one set of globals, but each tab needs its own of both. So a tab
 * imports the real source behind a declaration that hides Node's globals with the tab's.
 */
function importerFor(scope) {
  const globals = `const { ${Object.keys(scope)} } = tabScopes[${scopes.push(scope) - 1}];`;
  const urlOf = (folder, name) => {
    const file = new URL(`../../${FOLDERS[folder]}/${name}`, import.meta.url);
    const source = readFileSync(file, "utf8").replace(
      /from "(?:\.|\.\.\/(\w+))\/([^"]+)"/g,
      (_, otherFolder, imported) => `from "${urlOf(otherFolder ?? folder, imported)}"`,
    );
    const text = `${globals}${source}\n//# sourceURL=${file}`;
    return `data:text/javascript;base64,${Buffer.from(text).toString("base64")}`;
  };
  return (folder, name) => import(urlOf(folder, name));
}

const finishPromises = () => new Promise(setImmediate);

/** Timers follow `elapsed`, so setting the time of day does not move them, as in a browser. */
class Clock {
  now = Date.UTC(2025, 0, 15, 12);
  elapsed = 0;
  timers = new Set();

  schedule(tab, run, delay, repeats = false) {
    const timer = { tab, run, at: this.elapsed + Math.max(delay, 0), every: repeats && delay };
    this.timers.add(timer);
    return timer;
  }

  async advance(duration) {
    const end = this.elapsed + duration;
    for (let turns = 0; turns < 10_000; turns++) {
      await finishPromises();
      const [timer] = [...this.timers].filter(({ at }) => at <= end).sort((a, b) => a.at - b.at);
      const step = (timer?.at ?? end) - this.elapsed;
      this.now += step;
      this.elapsed += step;
      if (!timer) return;
      if (timer.every) timer.at += timer.every;
      else this.timers.delete(timer);
      if (!timer.tab.closed) timer.run();
    }
    throw new Error("The timers never come to rest.");
  }
}

/** As in a browser, the items are the object's own properties. `quota` is in characters. */
class Storage {
  #quota;

  constructor(quota) {
    this.#quota = quota;
  }

  setQuota(quota) {
    this.#quota = quota;
  }

  setItem(key, value) {
    const size = Object.entries({ ...this, [key]: value })
      .flat()
      .join("").length;
    if (size > this.#quota) throw new DOMException("Storage is full.", "QuotaExceededError");
    this[key] = String(value);
  }

  removeItem(key) {
    delete this[key];
  }
}

const forbid = () => {
  throw new DOMException("Storage is forbidden.", "SecurityError");
};
const forbiddenStorage = new Proxy({}, { get: forbid, ownKeys: forbid });

// What `browser.server` may do with a request. With `hang`, the test replies later, or never.
export const json = (status, body) => (request) => request.reply(status, JSON.stringify(body));
export const html = (status) => (request) => request.reply(status, "<h1>Not the API</h1>");
export const ok = json(200, {});
export const unreachable = (request) => request.fail(new TypeError("Failed to fetch"));
export const hang = () => {};

export class Browser {
  server = ok;
  /** Every request made, in order, whether or not it got through. */
  requests = [];
  clock = new Clock();
  cookie = "";
  /** How long a tab takes to learn that its lock is released. */
  lockDelay = 0;
  #channels = new Set();
  #locks = new Map();
  #random = 2 ** 32;

  /** Browsers offer locks only over HTTPS. */
  constructor({ quota = Infinity, storageForbidden = false, locks = true } = {}) {
    this.localStorage = storageForbidden ? forbiddenStorage : new Storage(quota);
    this.hasLocks = locks;
  }

  /** Let time pass. With no duration, run only what is due now. */
  wait = (duration = 0) => this.clock.advance(duration);

  /** `elements` has, by selector, what a page's own scripts look for. `tab.load` imports those. */
  async open(user = "alice", elements = {}) {
    const handlers = [];
    const tab = { closed: false, news: [] };
    const closing = new Promise((resolve) => {
      tab.close = () => {
        tab.closed = true;
        resolve();
      };
    });
    /** Returns whether the page prevented the event's default. */
    tab.fire = (type) => {
      const event = new Event(type, { cancelable: true });
      for (const handler of handlers) if (handler.type === type) handler.run(event);
      return event.defaultPrevented;
    };
    const { clock } = this;
    const lock = async (name, work) => {
      await this.#lock(name, () => tab.closed || work(), closing);
      if (this.lockDelay) await new Promise((done) => clock.schedule(tab, done, this.lockDelay));
    };
    const load = importerFor({
      Date: { now: () => clock.now },
      setTimeout: (run, delay = 0) => clock.schedule(tab, run, delay),
      setInterval: (run, delay) => clock.schedule(tab, run, delay, true),
      clearTimeout: (timer) => clock.timers.delete(timer),
      AbortSignal: { timeout: (delay) => this.#abortAfter(tab, delay) },
      // Each number is lower than the last, so that luck never puts entries in the right order.
      crypto: { getRandomValues: (array) => array.fill(--this.#random) },
      fetch: (url, options) => this.#fetch(tab, url, options),
      localStorage: this.localStorage,
      navigator: this.hasLocks ? { locks: { request: lock } } : {},
      BroadcastChannel: this.#channelClass(tab),
      addEventListener: (type, run) => handlers.push({ type, run }),
      document: this.#document(user, elements),
    });
    const scripts = {
      outbox: await load("vigie", "outbox.js"),
      storage: await load("vigie", "storage.js"),
      load,
    };
    scripts.outbox.listen((news) => tab.news.push(news));
    scripts.outbox.start();
    await this.wait();
    return Object.assign(tab, scripts);
  }

  #document(user, elements) {
    const cookie = () => this.cookie;
    return {
      getElementById: (id) => (id === "signed-out" ? { dataset: { username: user } } : null),
      querySelector: (selector) => elements[selector] ?? null,
      addEventListener: () => {},
      body: { dataset: { name: `Dr ${user}` } },
      documentElement: { lang: "fr" },
      get cookie() {
        return cookie();
      },
    };
  }

  #abortAfter(tab, delay) {
    const controller = new AbortController();
    this.clock.schedule(tab, () => controller.abort(), delay);
    return controller.signal;
  }

  #fetch(tab, url, { method, headers, body, signal }) {
    // An outbox that retried without a pause would otherwise hang the tests instead of failing.
    if (this.requests.length >= 1000) return new Promise(() => {});
    return new Promise((resolve, reject) => {
      const request = {
        url,
        method,
        headers,
        body: JSON.parse(body),
        key: headers["Idempotency-Key"],
        fail: (error) => tab.closed || reject(error),
        reply: (status, text) =>
          tab.closed ||
          resolve({
            status,
            ok: status >= 200 && status < 300,
            headers: new Headers(),
            json: async () => JSON.parse(text),
          }),
      };
      signal?.addEventListener("abort", () => request.fail(signal.reason));
      this.requests.push(request);
      this.server(request);
    });
  }

  /** A lock passes to the next in line when its work ends or its tab closes. */
  #lock(name, work, closing) {
    const turn = Promise.resolve(this.#locks.get(name));
    const done = turn.then(work);
    const released = turn.then(() => Promise.race([done, closing])).catch(() => {});
    this.#locks.set(name, released);
    return done;
  }

  #channelClass(tab) {
    const { clock } = this;
    const channels = this.#channels;
    return class {
      constructor(name) {
        Object.assign(this, { name, tab });
        channels.add(this);
      }

      postMessage(message) {
        const data = structuredClone(message);
        for (const other of channels) {
          if (other === this || other.name !== this.name) continue;
          clock.schedule(other.tab, () => other.onmessage?.({ data }), 0);
        }
      }
    };
  }
}
