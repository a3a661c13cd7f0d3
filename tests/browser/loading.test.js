// What a first result downloads, and the code that comes later.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { button } from "./support/editing.js";
import { SITE, browserTest, indices, setScale, showTab, solved } from "./support/harness.js";

const DEFERRED = readdirSync(SITE).find((file) => file.startsWith("deferred-"));
const times = (site, file) => site.requests.filter((asked) => asked === file).length;

browserTest("a first result takes at most 700 KB, and the rest comes once", async ({ open, site }) => {
  const page = await open();
  await solved(page);
  const sizes = site.requests.map((file) => gzipSync(readFileSync(`${SITE}/${file}`)).length);
  const total = sizes.reduce((sum, bytes) => sum + bytes);
  assert.ok(total <= 700_000, `${total} bytes`);

  await setScale(page, "budget", 1);
  await solved(page);
  assert.equal(times(site, DEFERRED), 0);
  await button(page, "Share").click();
  assert.match(await page.inputValue("#share-link"), /#v1\./);
  await page.keyboard.press("Escape");
  await showTab(page, "edit");
  await button(page, "Lines").waitFor();
  assert.equal(times(site, DEFERRED), 1);
});

browserTest("a view that does not load spares the result, and can be tried again", async ({ open, site }) => {
  site.overrides.set(DEFERRED, null);
  const page = await open();
  await solved(page);
  const before = await indices(page);
  await showTab(page, "study");
  assert.match(await page.innerText("#view [role=alert]"), /could not be loaded/);

  // The address now names the tab, so the page asks for the code before it starts.
  await page.reload();
  await solved(page);
  assert.deepEqual(await indices(page), before);
  await button(page, "Try again").waitFor();
  site.overrides.clear();
  await button(page, "Try again").click();
  await button(page, "Run the study").waitFor();
});

browserTest("a solver that is ready before the page is heard", async ({ blank, site }) => {
  const page = await blank();
  await page.addInitScript(() => {
    const { promise, resolve } = Promise.withResolvers();
    const fetchNow = window.fetch;
    window.fetch = (address) => promise.then(() => fetchNow(address));
    window.Worker = class extends Worker {
      constructor(address) {
        super(address);
        this.addEventListener("message", resolve);
      }
    };
  });
  await page.goto(site.url);
  await solved(page);
  assert.ok((await indices(page)).tf > 0.39);
  assert.equal(times(site, "worker-loader.js"), 1);
});

browserTest("a server that does not know the type of a module still serves every view", async ({ blank, site }) => {
  const page = await blank();
  await page.route(/(app_bg|deferred-\d+)\.wasm/, async (route) =>
    route.fulfill({ response: await route.fetch(), contentType: "application/octet-stream" }),
  );
  await page.goto(site.url);
  await showTab(page, "study");
  await button(page, "Run the study").waitFor();
});
