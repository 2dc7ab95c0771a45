//! Adds a format from outside: a setting-out list, with a point every 100 m.

use std::io::Write;

use chainage::model::{Code, Distance};
use chainage::{
    Destination, Document, Format, Options, Origin, Output, Registry, Report, Result, WriteOptions,
};

struct SettingOut;

impl Format for SettingOut {
    fn name(&self) -> &'static str {
        "stakes"
    }

    fn description(&self) -> &'static str {
        "A setting-out list"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["stk"]
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        _: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        report.add(Code::loss("stakes-only").entry("the list holds points, and no design"));
        for alignment in &document.alignments {
            for sample in
                (0..).map_while(|step| alignment.sample(Distance(100.0 * f64::from(step))))
            {
                let point = sample.on_map(&document.georeference.conversion).point;
                writeln!(output, "{} {:.4} {:.4}", sample.station, point.x, point.y)?;
            }
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let mut registry = Registry::default();
    let mut options = Options::default();
    registry.register(SettingOut);
    options.to = Some("stakes".to_owned());
    let railway = &mut &include_bytes!("../samples/railway.xml")[..];
    registry.convert(
        Origin::Stream(railway),
        Destination::Stream(&mut std::io::stdout()),
        &options,
        &mut Report::new(),
    )
}
