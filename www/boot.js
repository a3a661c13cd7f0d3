// Starts the page's WebAssembly module, or says why it cannot.
const version = `?v=${document.documentElement.dataset.build}`;

try {
  const wasm = fetch(`./app_bg.wasm${version}`);
  const app = await import(`./app.js${version}`);
  await app.default({ module_or_path: wasm });
} catch (error) {
  console.error(error);
  document.querySelector("main")?.setAttribute("data-state", "error");
  document
    .querySelector("#splash-text")
    ?.replaceChildren(
      "gridflex could not start. Check the connection and reload. " +
        "It needs Chrome 105, Firefox 121, Safari 16.4 or later.",
    );
}

export {};
