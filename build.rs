//! Has cargo embed the web client again when one of its files changes, and sizes the stack.

use std::env;

fn main() {
    // A debug build reads them from the checkout, so editing one needs no compiling.
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let watched = if is_release { "assets" } else { "build.rs" };
    println!("cargo::rerun-if-changed={watched}");

    // The decoders need the 8 MB that the main thread has on other systems.
    let target = env::var("TARGET").unwrap_or_default();
    if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:8388608");
    } else if target.contains("windows") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,8388608");
    }
}
