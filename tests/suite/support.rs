use std::fs;
use std::path::{Path, PathBuf};

use chainage::model::{Alignment, Distance, Sample};
use chainage::{Destination, Document, Options, Origin, Registry, Report, Result, TargetCrs};

pub use chainage::model::MILLIMETRE;

pub fn shared() -> PathBuf {
    std::env::var_os("CHAINAGE_SHARED").map_or_else(
        || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared"),
        Into::into,
    )
}

pub fn corpus(path: &str) -> PathBuf {
    shared().join("corpus").join(path)
}

/// The files under `folder` whose names end so, in any case.
pub fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder)
        .unwrap_or_else(|error| panic!("{folder:?}: {error}"))
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            found.extend(files(&path, ending));
        } else if path.to_string_lossy().to_lowercase().ends_with(ending) {
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn open(path: impl AsRef<Path>) -> (Document, Report) {
    chainage::read(path, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn railway() -> Document {
    open("samples/railway.xml").0
}

pub fn try_read(text: impl AsRef<[u8]>, options: &Options) -> Result<(Document, Report)> {
    let mut report = Report::new();
    Ok((
        Registry::default().read(Origin::Stream(&mut text.as_ref()), options, &mut report)?,
        report,
    ))
}

pub fn read(text: impl AsRef<[u8]>) -> (Document, Report) {
    try_read(text, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Options for writing `format`, in the source's coordinates if it has no CRS.
pub fn to(format: &str, document: &Document) -> Options {
    let mut options = Options::default();
    options.to = Some(format.to_owned());
    options.write.timestamp = Some(0);
    if document.georeference.crs.is_none() {
        options.write.target_crs = TargetCrs::Native;
    }
    options
}

pub fn write_with(document: &Document, options: &Options, report: &mut Report) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Registry::default().write(document, Destination::Stream(&mut bytes), options, report)?;
    Ok(bytes)
}

pub fn text_of(document: &Document, format: &str) -> String {
    String::from_utf8(write_with(document, &to(format, document), &mut Report::new()).unwrap())
        .unwrap()
}

/// The document after it was written as each format in turn and read again, and all that was
/// reported on the way.
pub fn through(document: &Document, formats: &[&str]) -> (Document, Report) {
    let mut document = document.clone();
    let mut report = Report::new();
    for format in formats {
        let bytes = write_with(&document, &to(format, &document), &mut report)
            .unwrap_or_else(|error| panic!("{format}: {error}"));
        let (again, found) = read(bytes);
        report.absorb(found, None);
        document = again;
    }
    (document, report)
}

pub fn at(alignment: &Alignment, distance: f64) -> Sample {
    alignment
        .sample(Distance(distance))
        .unwrap_or_else(|| panic!("{distance} is off {}", alignment.name()))
}

pub fn on_map(document: &Document) -> Vec<Alignment> {
    document
        .alignments
        .iter()
        .map(|alignment| alignment.on_map(&document.georeference.conversion).unwrap())
        .collect()
}

pub fn codes(report: &Report) -> Vec<&'static str> {
    report
        .entries()
        .iter()
        .filter(|entry| entry.severity > chainage::model::Severity::Note)
        .map(|entry| entry.code)
        .collect()
}

/// The rows of a table that hold a number, with NaN for each cell that is none.
pub fn table(path: &Path) -> Vec<Vec<f64>> {
    let text = fs::read_to_string(path).unwrap();
    let cells = |line: &str| {
        line.split([',', '\t'])
            .map(|cell| cell.trim().parse().unwrap_or(f64::NAN))
            .collect::<Vec<f64>>()
    };
    text.lines()
        .map(cells)
        .filter(|row| row.iter().any(|cell| cell.is_finite()))
        .collect()
}

/// An IFC file in `unit`, whose model context is #5, with these entities after it.
pub fn ifc(unit: &str, entities: &str) -> String {
    let unit = match unit {
        "m" => "#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
        "mm" => "#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",
        _ => {
            "#3=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'foot',#9);#9=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#4);"
        }
    };
    format!(
        "ISO-10303-21;\nHEADER;FILE_SCHEMA(('IFC4X3_ADD2'));ENDSEC;\nDATA;
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#5),#2);#2=IFCUNITASSIGNMENT((#3));{unit}
#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#6,$);
#6=IFCAXIS2PLACEMENT3D(#7,$,$);#7=IFCCARTESIANPOINT((0.,0.,0.));
{entities}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// An alignment, #10, whose only geometry is the curve #13.
pub const ON_CURVE: &str = "#10=IFCALIGNMENT('0000000000000000000010',$,'A',$,$,$,#11,$);
#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));#12=IFCSHAPEREPRESENTATION(#5,'Axis','Curve3D',(#13));";

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{what:?}: {found} is not {expected} within {tolerance}"
    );
}
