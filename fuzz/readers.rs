//! Any input must give a result or an error, and never a panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| match input {
    [b'P', b'K', ..] => wardplan::fuzzing::read_packed(input),
    _ => wardplan::fuzzing::read(input),
});
