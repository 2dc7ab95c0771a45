#![no_main]

use chainage::mappings::Mapping;

const LAYER: &str = r#"{"type": "FeatureCollection", "crs": null, "features": [{"type": "Feature",
    "properties": {"layer": "masts", "use": "feeder", "height_mm": 7500, "earthed": "yes", "railway": "signal"},
    "geometry": {"type": "Point", "coordinates": [1, 2, 3]}}]}"#;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(mapping) = Mapping::parse(text, &[]) {
        chainage_fuzz::convert(LAYER.as_bytes(), None, Some(mapping));
    }
});
