/** Defined by the script that wasm-bindgen writes beside a worker's module. */
declare function wasm_bindgen(options: { module_or_path: Promise<Response> }): Promise<unknown>;
