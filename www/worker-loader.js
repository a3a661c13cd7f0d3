// Runs one of the site's WebAssembly modules in a worker: worker-loader.js?module=NAME&v=BUILD.
const query = new URLSearchParams(self.location.search);
const stem = `./${encodeURIComponent(query.get("module") ?? "")}`;
const version = `?v=${encodeURIComponent(query.get("v") ?? "")}`;

// The page hears of errors, but not of rejected promises.
self.addEventListener("unhandledrejection", (event) => {
  throw event.reason;
});

const wasm = fetch(`${stem}_bg.wasm${version}`);
importScripts(`${stem}.js${version}`);
wasm_bindgen({ module_or_path: wasm });
