//! What the linker puts in the place of `__cxa_atexit`, for this library alone. `build.rs` says why.

use std::ffi::{c_int, c_void};

/// Reports success and registers nothing.
#[unsafe(no_mangle)]
extern "C" fn __wrap___cxa_atexit(
    _destructor: *mut c_void,
    _object: *mut c_void,
    _library: *mut c_void,
) -> c_int {
    0
}
