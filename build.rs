//! Keeps the plugin's library loaded on Linux once a host has opened it.
//!
//! Rust's runtime gives each thread that calls in a clean-up function. If the library were unloaded, the host
//! would crash when such a thread ended.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
