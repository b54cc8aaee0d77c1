//! Keeps HiGHS's static objects alive until the process has gone.
//!
//! A HiGHS thread may still run after its deadline, and so while the interpreter exits. On Linux the destructors of
//! those objects are registered through `__cxa_atexit`, which `src/exit.rs` replaces. On macOS
//! `.cargo/highs.cmake` leaves them out, and Windows ends every other thread before it runs them.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--wrap=__cxa_atexit");
    }
}
