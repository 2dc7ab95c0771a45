#![no_main]

// A changed byte in a zip archive only fails its checksum, so the input is the sheet inside.
libfuzzer_sys::fuzz_target!(|sheet: &[u8]| {
    let workbook = chainage_fuzz::workbook::around(sheet).expect("writing to memory does not fail");
    chainage_fuzz::convert(&workbook, Some("xlsx"), None);
});
