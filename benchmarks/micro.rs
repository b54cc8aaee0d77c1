//! Runs the micro-benchmarks, which live in `src/micro.rs` so that the library's insides stay private.

use wardplan as _;

fn main() {
    divan::main();
}
