// With no network, or one too weak to answer, serve the pages that keeping.js has stored.
// It stores nothing itself, and leaves polls and the API alone.
const CACHE = "vigie-offline";
const PATIENCE = 3000;
const OFFLINE_PAGE = "/offline/";
const SIGN_OUT = "/sign-out/";
// These never change.
const OF_A_SET = /\/static\/[0-9a-f]{12}\//;
/** The pages that came from the cache. Their scripts do too, at once and of the same age. */
const servedFromCache = new Set();

const stored = (url) => caches.match(url, { cacheName: CACHE, ignoreSearch: true });

async function networkFirst(request, whenStored = () => {}) {
  const copy = await stored(request.url);
  const asked = fetch(request);
  if (!copy) return asked;
  const tooSlow = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([asked.catch(() => null), tooSlow]);
  if (response && response.status < 500) return response;
  whenStored();
  return copy;
}

async function page(event) {
  const remember = () => servedFromCache.add(event.resultingClientId);
  try {
    return await networkFirst(event.request, remember);
  } catch {
    remember();
    return (await stored(OFFLINE_PAGE)) ?? Response.error();
  }
}

async function script({ request, clientId }) {
  const isCopyRight = servedFromCache.has(clientId) || OF_A_SET.test(request.url);
  return (isCopyRight && (await stored(request.url))) || networkFirst(request);
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { method, mode, url, cache } = event.request;
  const { pathname } = new URL(url);
  if (pathname.startsWith("/api/")) return;
  if (mode === "navigate" && (method === "GET" || pathname === SIGN_OUT))
    event.respondWith(page(event));
  else if (pathname.startsWith("/static/") && cache !== "no-cache")
    event.respondWith(script(event));
});
