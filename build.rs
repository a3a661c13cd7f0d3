//! Keeps the relocations in the page's module: `scripts/split` follows them to see what calls what.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("TARGET").is_ok_and(|target| target.starts_with("wasm32")) {
        println!("cargo::rustc-link-arg-bin=app=--emit-relocs");
    }
}
