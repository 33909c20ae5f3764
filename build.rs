//! Has cargo embed the web client again when one of its files is changed, added or removed.

fn main() {
    // A debug build reads them from the checkout, so editing one needs no compiling.
    let is_release = std::env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let watched = if is_release { "assets" } else { "build.rs" };
    println!("cargo::rerun-if-changed={watched}");
}
