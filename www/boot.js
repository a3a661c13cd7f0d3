// Starts the page's WebAssembly module, or says why it cannot.
const { build } = document.documentElement.dataset;
const version = `?v=${build}`;

// This script runs ahead of the markup and the style sheets, so that the downloads overlap.
const styled = new Promise((resolve) => {
  if (document.readyState === "complete") resolve(null);
  addEventListener("load", resolve);
});

/**
 * Answers the page's call for its deferred code, which joins the running module. See scripts/split.
 * @param {{ file: string, imports: Record<string, unknown> }} split
 * @param {() => Promise<WebAssembly.Exports>} running
 */
function offerDeferred({ file, imports }, running) {
  imports.__wasm_split_load_deferred = async (/** @type {number} */ callback, /** @type {number} */ data) => {
    const exports = await running();
    const loaded = await fetch(`./${file}${version}`)
      .then((response) => response.arrayBuffer())
      .then((bytes) => WebAssembly.instantiate(bytes, { __wasm_split: exports }))
      .catch(console.error);
    /** @type {WebAssembly.Table} */ (exports.__indirect_function_table).get(callback)(data, Boolean(loaded));
  };
}

/**
 * Starts the solver while the page's module still loads, and keeps it until the page asks for it.
 * A link or a history entry may need the other worker module, so then the choice is left to the page.
 */
function startSolver() {
  const address = `./worker-loader.js?module=worker&v=${build}`;
  let early = location.hash || history.state ? null : new Worker(address);
  /** @type {Event[]} */
  const heard = [];
  if (early) early.onmessage = early.onerror = (/** @type {Event} */ event) => heard.push(event);
  const takeEarlyWorker = (/** @type {string} */ wanted) => {
    const worker = early;
    if (!worker || wanted !== address) return null;
    early = worker.onmessage = worker.onerror = null;
    queueMicrotask(() => heard.forEach((event) => worker.dispatchEvent(event)));
    return worker;
  };
  Object.assign(window, { takeEarlyWorker });
}

try {
  const downloads = Promise.all([fetch(`./app_bg.wasm${version}`), import(`./app.js${version}`), styled]);
  startSolver();
  const [wasm, app] = await downloads;
  if (app.split) offerDeferred(app.split, () => running);
  const running = app.default({ module_or_path: wasm });
  await running;
} catch (error) {
  console.error(error);
  await styled;
  document.querySelector("main")?.setAttribute("data-state", "error");
  document
    .querySelector("#splash-text")
    ?.replaceChildren(
      "gridflex could not start. Check the connection and reload. " +
        "It needs Chrome 105, Firefox 121, Safari 16.4 or later.",
    );
}

export {};
