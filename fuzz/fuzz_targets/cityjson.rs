#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chainage_fuzz::convert(bytes, Some("cityjson"), None));
