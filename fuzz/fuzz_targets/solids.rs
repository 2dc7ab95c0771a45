#![no_main]

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let file = chainage_fuzz::solids::ifc_file(choices);
    // `cargo fuzz run solids ARTIFACT` with this variable shows the file, to make a test of it.
    if std::env::var_os("CHAINAGE_FUZZ_PRINT").is_some() {
        println!("{file}");
    }
    chainage_fuzz::convert(file.as_bytes(), Some("ifc"), None);
});
