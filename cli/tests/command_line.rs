//! The command line's contract: exit codes, streams and files.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder with the sample railway in it, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::copy(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples/railway.xml"),
            folder.0.path().join("in.xml"),
        )
        .unwrap();
        folder
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chainage"));
        command
            .current_dir(&self.0)
            .args(line.split(' '))
            .env("SOURCE_DATE_EPOCH", "86400");
        command
    }

    /// The standard output and the messages of a command that must exit with `code`.
    #[track_caller]
    fn run(&self, line: &str, code: i32) -> (String, String) {
        let output = self.command(line).assert().code(code).get_output().clone();
        (
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

#[test]
fn a_truncated_empty_or_foreign_file_gets_one_error_and_no_output() {
    let folder = Folder::new();
    let mut cases = vec![
        (Vec::new(), "empty"),
        (b" \n".to_vec(), "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0".to_vec(), "no known format"),
    ];
    cases.push((b"\x1f\x8b\x08\0".to_vec(), "cut short"));
    cases.push((b"PK\x03\x04xl/workbook.xml".to_vec(), "cut short"));
    cases.push((b"<html><body/></html>".to_vec(), "\"html\""));
    cases.push((b"{\"name\": \"package\"}".to_vec(), "no known format"));
    cases.push((
        b"ISO-10303-21;HEADER;FILE_SCHEMA(('AP203'));ENDSEC;DATA;#1=A();ENDSEC;END-ISO-10303-21;"
            .to_vec(),
        "AP203",
    ));
    for extension in ["ifc", "ifczip", "xml", "geojson"] {
        folder.run(&format!("convert in.xml -o whole.{extension}"), 0);
        let whole = folder.read(&format!("whole.{extension}"));
        cases.extend(
            [whole.len() / 7, whole.len() / 2, whole.len() - 4]
                .map(|length| (whole[..length].to_vec(), "cut short")),
        );
    }
    for (content, cause) in cases {
        folder.write("bad", content);
        let before = folder.names();
        let (_, messages) = folder.run("convert bad -o out.ifc", 1);
        assert!(
            messages.starts_with("error: bad: ")
                && messages.contains(cause)
                && messages.lines().count() == 1,
            "{messages}"
        );
        assert_eq!(folder.names(), before);
    }
    assert!(
        folder
            .run("convert in.xml --from ifc -o out.ifc", 1)
            .1
            .contains("this is not IFC")
    );
    assert!(
        folder
            .run("info missing.xml", 1)
            .1
            .starts_with("error: missing.xml: ")
    );
}

#[test]
fn an_output_is_replaced_only_on_request_and_only_by_a_whole_one() {
    let folder = Folder::new();
    folder.write("out.ifc", "mine");
    assert!(
        folder
            .run("convert in.xml -o out.ifc", 1)
            .1
            .contains("--overwrite")
    );
    folder.write("bad.xml", "<LandXML>");
    folder.run("convert bad.xml -o out.ifc --overwrite", 1);
    assert_eq!(folder.read("out.ifc"), b"mine");
    folder.run("convert in.xml -o out.ifc --overwrite", 0);
    assert!(folder.read("out.ifc").starts_with(b"ISO-10303-21;"));
}

#[test]
fn the_same_input_gives_the_same_bytes_in_a_file_or_a_pipe() {
    let folder = Folder::new();
    for format in ["ifc", "ifczip", "landxml", "geojson"] {
        folder.run(&format!("convert in.xml -o out.{format}"), 0);
        let piped = folder
            .command(&format!("convert - -o - --to {format}"))
            .write_stdin(folder.read("in.xml"))
            .output()
            .unwrap();
        assert!(
            piped.stdout == folder.read(&format!("out.{format}")),
            "{format}"
        );
    }
}

#[test]
fn strict_fails_on_a_loss_and_the_report_names_it() {
    let folder = Folder::new();
    folder.run("convert in.xml -o clean.ifc --strict", 0);
    let text = String::from_utf8(folder.read("in.xml")).unwrap();
    folder.write(
        "in.xml",
        text.replace(
            "<Alignments>",
            "<Parcels><Parcel name=\"1\"/></Parcels><Alignments>",
        ),
    );
    folder.run("convert in.xml -o out.ifc --strict --report report.json", 1);
    assert_eq!(folder.names(), ["clean.ifc", "in.xml", "report.json"]);
    assert!(
        String::from_utf8(folder.read("report.json"))
            .unwrap()
            .contains("\"not-converted\"")
    );
    assert!(
        folder
            .run("convert in.xml -o out.ifc", 0)
            .1
            .starts_with("loss [not-converted] Parcels")
    );
}

#[test]
fn a_report_that_cannot_be_saved_is_refused_before_any_work() {
    let folder = Folder::new();
    let source = folder.read("in.xml");
    folder.write("old.json", "mine");
    folder.run("convert in.xml -o out.ifc --report old.json", 1);
    folder.run("convert in.xml -o out.ifc --report ./in.xml --overwrite", 2);
    folder.run("convert in.xml -o out.ifc --report out.ifc --overwrite", 2);
    assert_eq!(folder.names(), ["in.xml", "old.json"]);
    assert!(folder.read("in.xml") == source && folder.read("old.json") == b"mine");
}

#[test]
fn a_batch_gives_each_format_its_usual_extension() {
    let folder = Folder::new();
    for (format, extension) in [
        ("landxml", "xml"),
        ("infragml", "gml"),
        ("ifczip", "ifczip"),
    ] {
        folder.run(&format!("convert in.xml -o out/ --to {format}"), 0);
        assert!(!folder.read(&format!("out/in.{extension}")).is_empty());
    }
}

#[test]
fn diff_names_what_it_could_not_read_and_so_did_not_compare() {
    let folder = Folder::new();
    let text = String::from_utf8(folder.read("in.xml")).unwrap();
    folder.write(
        "bad.xml",
        text.replacen("appliedCant=\"", "appliedCant=\"?", 1),
    );
    let messages = folder.run("diff in.xml bad.xml", 1).1;
    assert!(
        messages.starts_with("bad.xml: loss [") && messages.contains("appliedCant"),
        "{messages}"
    );
}

#[test]
fn messages_give_stations_in_the_files_own_unit() {
    let folder = Folder::new();
    for (name, height) in [("a.xml", 10), ("b.xml", 11)] {
        let text = format!(
            r#"<LandXML><Units><Imperial linearUnit="foot"/></Units><Alignments><Alignment name="A" staStart="5000">
            <CoordGeom><Line><Start>0 0</Start><End>0 900</End></Line></CoordGeom>
            <Profile><ProfAlign><PVI>5000 0</PVI><PVI>5300 {height}</PVI><PVI>5600 0</PVI></ProfAlign></Profile>
            </Alignment></Alignments></LandXML>"#
        );
        folder.write(name, text);
    }
    assert!(folder.run("info a.xml", 0).1.contains("station 5+600.000"));
    assert!(folder.run("check a.xml", 1).0.contains("5+600.000"));
    // Heights are compared just short of each joint.
    assert!(
        folder
            .run("diff a.xml b.xml", 1)
            .0
            .contains("mm at 5+299.9")
    );
}

#[test]
fn bad_usage_exits_with_two() {
    let folder = Folder::new();
    for line in [
        "convert in.xml",
        "convert in.xml -o out.doc",
        "convert in.xml -o -",
        "convert in.xml -o out.ifc --to doc",
        "convert in.xml -o out.ifc --tolerance -1",
        "convert in.xml -o out.ifc --source-crs EPSG:0",
        "sample in.xml",
        "sample in.xml --every 1e-12",
    ] {
        folder.run(line, 2);
    }
}

#[test]
fn info_counts_the_segments() {
    let info: serde_json::Value =
        serde_json::from_str(&Folder::new().run("info in.xml --json", 0).0).unwrap();
    let track = &info["alignments"][0];
    let found = serde_json::json!([
        info["format"],
        info["version"],
        info["crs"],
        track["name"],
        track["length"],
        track["horizontal"],
        track["cant"]
    ]);
    assert_eq!(
        found.to_string(),
        r#"["landxml","1.2","EPSG:2056+5728","Track 1",4600.0,21,21]"#
    );
}

#[test]
fn sample_prints_a_row_for_each_place() {
    let folder = Folder::new();
    let column = |line: &str, index: usize| {
        let table = folder.run(&format!("sample in.xml {line}"), 0).0;
        assert!(table.starts_with(
            "alignment,distance,station,x,y,z,direction,curvature,gradient,cant_left,cant_right\n"
        ));
        table
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(index).unwrap().parse().unwrap())
            .collect::<Vec<f64>>()
    };
    assert_eq!(column("--every 2000", 1), [0.0, 2000.0, 4000.0, 4600.0]);
    assert_eq!(column("--at 0,4600.0009", 2), [12_400.0, 17_025.0]);
    assert_eq!(column("--station 14+500.0", 1), [2075.0]);
    assert_eq!(column("--at 0 --units ft", 3), [2_642_150.0 / 0.3048]);
    assert_eq!(column("--at 500", 10), [0.12]);
    for line in [
        "--at 4600.002",
        "--station 14+460",
        "--every 10 --alignment Nowhere",
    ] {
        assert_eq!(folder.run(&format!("sample in.xml {line}"), 1).0, "");
    }
}
