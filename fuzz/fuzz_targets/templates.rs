#![no_main]

use chainage::model::{Alignment, DVec3, Document};
use chainage::templates::{Gauge, Template, build};
use chainage::{Clearance, Error, Report};

const TOLERANCE: f64 = 0.05;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let no_drawings = |_: &str| Err(Error::invalid("there are no drawings"));
    let ends = [DVec3::new(0.0, 0.0, 400.0), DVec3::new(3.0, 0.0, 400.0)];
    let mut document = Document::default();
    document
        .alignments
        .push(Alignment::from_polyline("Axis", &ends).expect("the ends differ"));

    if let Ok(template) = Template::parse("fuzzed", text, &[], &no_drawings) {
        _ = build(
            &mut document,
            &[template],
            &[0],
            &[],
            TOLERANCE,
            &mut Report::new(),
        );
    }
    if let Ok(gauge) = Gauge::parse(text, &no_drawings) {
        _ = Clearance::of(&document, Some(&gauge), &[&document.alignments[0]]);
    }
});
