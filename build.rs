//! Tells each system's linker what the plugins' library needs.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let variable = |name| env::var(name).unwrap_or_default();
    // Rust's runtime gives each thread that calls in a clean-up function. If the library were unloaded, the host
    // would crash when such a thread ended.
    if variable("CARGO_CFG_TARGET_OS") == "linux" {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    // The command is called `unpan` too, and two linkers at work on one `unpan.pdb` fail.
    if variable("CARGO_CFG_TARGET_ENV") == "msvc" {
        println!("cargo::rustc-link-arg-cdylib=/PDB:{}/unpan-plugins.pdb", variable("OUT_DIR"));
    }
}
