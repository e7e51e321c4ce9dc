// What a crew's phone keeps of its current missions, so that it can work with no network.
// Pages go to the browser's cache, from which service-worker.js serves them. Data goes to storage.
// Nothing is kept for anyone but a crew, and nothing outlasts its mission or a sign-out.
import * as storage from "./storage.js";

const CACHE = "vigie-offline";
const TIMEOUT = 15_000;
// Pages are fetched again this often, and after an upgrade.
const RENEWED_AFTER = 3_600_000;
const { serviceWorker: workerUrl, offlinePage } = document.body.dataset;
const memory = new Map();
const storedHere = new Set();
let busy = false;
let forgotten = false;

/** The set of scripts that a URL belongs to, or that a page's HTML names. `make dev` has none. */
export const setIn = (text) => text.match(/\/static\/([0-9a-f]{12})\//)?.[1] ?? "";
export const OWN_SET = setIn(import.meta.url);

export const isCrewDevice = Boolean(workerUrl);
/** Browsers offer it only over HTTPS, or on the machine itself. */
export const canKeepPages = isCrewDevice && "serviceWorker" in navigator && "caches" in window;

/** For anyone else, it lasts as long as the page. */
export function kept(name) {
  const text = (isCrewDevice && storage.read("kept", name)) || memory.get(name);
  return text ? JSON.parse(text) : null;
}

export function keep(name, value) {
  const text = JSON.stringify(value);
  memory.set(name, text);
  if (isCrewDevice && !forgotten && text !== storage.read("kept", name))
    storage.write("kept", name, text);
}

export async function forget() {
  forgotten = true;
  storage.clearEveryones("kept");
  await dropPages();
}

/** The scripts stay, and so does the page that says there is no network: they name nobody. */
async function dropPages() {
  if (!(await window.caches?.has(CACHE))) return;
  const cache = await caches.open(CACHE);
  const isOfNobody = ({ url }) => /^\/(static|offline)\//.test(new URL(url).pathname);
  for (const request of await cache.keys()) if (!isOfNobody(request)) await cache.delete(request);
}

/** Another person's missions do not stay, however they left. */
export async function forgetOthers() {
  if (!storage.everyones("kept").some(({ owner }) => owner !== storage.user)) return;
  await forget();
  forgotten = false;
}

/** Keep these pages, and forget all about any other case than these. Returns whether all is kept. */
export async function keepOnly(references, pages) {
  const isOver = (name) => storage.caseIn(name) && !references.includes(storage.caseIn(name));
  for (const { name } of storage.own("kept")) if (isOver(name)) storage.write("kept", name, null);
  if (!canKeepPages || busy || forgotten) return null;
  busy = true;
  try {
    const cache = await caches.open(CACHE);
    for (const request of await cache.keys()) if (isOver(request.url)) await cache.delete(request);
    const edition = `${document.documentElement.lang} ${Math.floor(Date.now() / RENEWED_AFTER)}`;
    const begun = new Set();
    for (const page of [offlinePage, ...pages]) await store(cache, page, edition, begun);
    if (begun.size) await dropUnusedScripts(cache);
    await navigator.serviceWorker.ready;
    return true;
  } catch {
    return false;
  } finally {
    busy = false;
    if (forgotten) await dropPages();
  }
}

/** Those of the sets that no kept page names any more. */
async function dropUnusedScripts(cache) {
  const requests = await cache.keys();
  const named = new Set([OWN_SET]);
  for (const page of requests.filter(({ url }) => !url.includes("/static/")))
    named.add((await cache.match(page))?.headers.get("X-Set"));
  for (const request of requests)
    if (request.url.includes("/static/") && !named.has(setIn(request.url)))
      await cache.delete(request);
}

async function isUpToDate(cache, url, edition) {
  const headers = (await cache.match(url))?.headers;
  // A file of a set never changes.
  if (!headers || setIn(url)) return Boolean(headers);
  // During an upgrade the server's set may not be ours, and asking again would not change that.
  const isOfItsSet = headers.get("X-Set") === OWN_SET || storedHere.has(url);
  return isOfItsSet && headers.get("X-Edition") === edition;
}

/** A page is stored after all that it needs, so that one which is there is whole. */
async function store(cache, url, edition, begun) {
  if (begun.has(url) || (await isUpToDate(cache, url, edition))) return;
  begun.add(url);
  const response = await fetch(url, {
    redirect: "error",
    cache: "no-cache",
    signal: AbortSignal.timeout(TIMEOUT),
  });
  // A form that this crew may not open, or a name in a script that is no file.
  if ([403, 404].includes(response.status)) return;
  if (!response.ok) throw new Error(url);
  const body = await response.blob();
  const text = await body.text();
  for (const needed of neededBy(url, text, body.type)) await store(cache, needed, edition, begun);
  const headers = new Headers(response.headers);
  for (const name of ["Vary", "Content-Encoding", "Content-Length"]) headers.delete(name);
  headers.set("X-Edition", edition);
  headers.set("X-Set", setIn(text));
  await cache.put(url, new Response(body, { headers }));
  storedHere.add(url);
}

function neededBy(url, text, type) {
  const pattern = type.includes("html")
    ? /(?:src|href)="(\/static\/[^"]+)"/g
    : /(?:from |import ?\(?|URL\()"([\w./-]+\.js)"/g;
  return [...text.matchAll(pattern)].map(
    ([, path]) => new URL(path, new URL(url, location.href)).pathname,
  );
}

if (canKeepPages) {
  navigator.serviceWorker.register(workerUrl).catch(() => {});
  // Otherwise a phone that is short of space may drop what waits.
  navigator.storage?.persist?.();
}
