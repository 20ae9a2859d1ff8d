#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    obcheck_runtime::properties::sites::check(input);
});
