#![no_main]

// The content tells simple GML, InfraGML and INSPIRE apart.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chainage_fuzz::convert(bytes, None, None));
