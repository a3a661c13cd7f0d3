// A static server for the built site, under a sub-path as on GitHub Pages.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";

export const ROOT = path.resolve(import.meta.dirname, "../../..");
/** The folder that `trunk build` wrote. */
export const SITE = path.resolve(ROOT, process.env.GRIDFLEX_SITE ?? "dist");

const BASE = "/course/gridflex/";
/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

/**
 * @typedef {object} Site
 * @property {string} url The page's address.
 * @property {string[]} requests The files asked for so far, relative to the site.
 * @property {Map<string, string | Buffer | null>} overrides Contents to serve instead; null for a 404.
 * @property {() => Promise<void>} close
 */

/**
 * Serves `folder` on a free local port.
 * @param {string} folder
 * @returns {Promise<Site>}
 */
export async function serve(folder = SITE) {
  if (!existsSync(folder)) throw new Error(`${folder} is missing: run "trunk build" first`);
  /** @type {Site["requests"]} */
  const requests = [];
  /** @type {Site["overrides"]} */
  const overrides = new Map();
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://localhost");
    if (!pathname.startsWith(BASE)) return void response.writeHead(404).end();
    const file = pathname.slice(BASE.length) || "index.html";
    requests.push(file);
    const body = overrides.has(file)
      ? overrides.get(file)
      : await readFile(path.join(folder, file)).catch(() => null);
    if (body == null) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[path.extname(file)] ?? "text/plain" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const close = async () => {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  };
  return { url: `http://127.0.0.1:${port}${BASE}`, requests, overrides, close };
}
