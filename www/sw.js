// Keeps a whole copy of each build in a cache of its own. A page asks for its files with ?v=BUILD and
// gets them from that build's cache alone, so old and new files never meet.

/** @type {Record<string, string>} Each file's SHA-256; scripts/stamp fills it in. */
const FILES = {};
const BUILD = "__BUILD__";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const SCOPE = worker.registration.scope;
const PREFIX = `gridflex ${SCOPE} `;

/**
 * Whether these are the bytes that this build wrote, and not a stale or a half-uploaded file.
 * @param {string} path
 * @param {ArrayBuffer} bytes
 */
async function isOurs(path, bytes) {
  if (path === "./") return new TextDecoder().decode(bytes).includes(`data-build="${BUILD}"`);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("") === FILES[path];
}

/** @param {string} path */
async function download(path) {
  // The browser's own cache spares a weak network the files that the page has just loaded.
  for (const cache of /** @type {const} */ (["force-cache", "reload"])) {
    const response = await fetch(`${path}?v=${BUILD}`, { cache });
    const bytes = await response.arrayBuffer();
    if (!response.ok || !(await isOurs(path, bytes))) continue;
    const headers = new Headers(response.headers);
    headers.delete("content-encoding");
    headers.delete("content-length");
    // A fresh response has no address of its own, so a worker still sees the query it was started with.
    return { path, response: new Response(bytes, { headers }) };
  }
  throw new Error(`${path} is not of build ${BUILD}`);
}

async function install() {
  const files = await Promise.all(["./", ...Object.keys(FILES)].map(download));
  const cache = await caches.open(PREFIX + BUILD);
  await Promise.all(files.map(({ path, response }) => cache.put(path, response)));
  await worker.skipWaiting();
}

/**
 * @param {Request} request
 * @param {string} path
 * @param {string} build
 */
async function answer(request, path, build) {
  const kept = await caches.match(path, { cacheName: PREFIX + build }).catch(() => undefined);
  if (kept) return kept;
  // The copy is gone. The server's file will do only if the server still has this build.
  if (request.mode === "navigate") return fetch(request);
  const page = await (await fetch("./", { cache: "no-cache" })).text();
  return page.includes(`data-build="${build}"`) ? fetch(request) : Response.error();
}

/** Drops the builds before this one, unless another tab may still be running one. */
async function tidy() {
  if ((await worker.clients.matchAll({ type: "window" })).length > 1) return;
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  const older = names.slice(0, Math.max(names.indexOf(PREFIX + BUILD), 0));
  await Promise.all(older.map((name) => caches.delete(name)));
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

// A page names its build and is told this one's. It may have been loading while this worker took over.
worker.addEventListener("message", (event) => {
  const greet = async () => {
    await worker.clients.claim();
    event.source?.postMessage(BUILD);
    if (event.data === BUILD) await tidy();
  };
  event.waitUntil(greet());
});

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(SCOPE)) return;
  const url = new URL(request.url);
  const path = `./${url.pathname.slice(new URL(SCOPE).pathname.length)}`;
  if (path === "./" || path === "./index.html") {
    event.respondWith(answer(request, "./", BUILD));
  } else if (/%(25)*23v\d/.test(path)) {
    event.respondWith(answer(request, "./404.html", BUILD));
  } else if (path in FILES || /^\d+$/.test(url.searchParams.get("v") ?? "")) {
    event.respondWith(answer(request, path, url.searchParams.get("v") ?? BUILD));
  }
});
