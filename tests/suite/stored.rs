//! A document that is stored with serde comes back whole.

use std::path::Path;

use chainage::{Document, NativeMode, Options, Report};

use crate::support::{corpus, files, to, write_with};

fn stored(document: &Document) -> serde_json::Result<Document> {
    serde_json::from_str(&serde_json::to_string(document)?)
}

fn assert_each_comes_back(folder: &Path) {
    let mut count = 0;
    for ending in [".ifc", ".xml", ".geojson", ".gml", ".csv"] {
        for path in files(folder, ending) {
            let Ok((mut document, _)) = chainage::read(&path, &Options::default()) else {
                continue;
            };
            let mut back = stored(&document).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            document.native.clear();
            back.native.clear();
            assert!(back == document, "{path:?}");
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_samples_and_the_cases_come_back() {
    assert_each_comes_back(Path::new("samples"));
    assert_each_comes_back(Path::new("tests/cases"));
}

#[test]
#[ignore = "needs the reference files"]
fn real_exchanges_come_back() {
    assert_each_comes_back(&corpus("exchanges"));
}

#[test]
#[ignore = "needs the reference files"]
fn what_only_the_source_could_say_is_a_loss_after_storing() {
    let mut options = Options::default();
    options.read.native = NativeMode::For("landxml");
    let source = corpus("exchanges/AL01/BC001_Alignment.xml");
    let (document, _) = chainage::read(source, &options).unwrap();
    let losses = |document: &Document| {
        let mut report = Report::new();
        write_with(document, &to("landxml", document), &mut report).unwrap();
        report.has_loss()
    };
    assert!(!losses(&document));
    assert!(losses(&stored(&document).unwrap()));
}
