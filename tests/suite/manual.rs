//! The manual says what the code does.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::files;

#[test]
fn the_manual_lists_every_report_code_with_its_severity() {
    let mut defined = BTreeSet::new();
    for path in [
        "analysis",
        "converters",
        "crs",
        "mappings",
        "model",
        "src",
        "tables",
        "templates",
    ]
    .iter()
    .flat_map(|folder| files(Path::new(folder), ".rs"))
    {
        let text = fs::read_to_string(path).unwrap();
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        for definition in text
            .split("#[cfg(test)]")
            .next()
            .unwrap()
            .split("Code = Code::")
            .skip(1)
        {
            let (severity, rest) = definition.split_once("(\"").unwrap();
            defined.insert(format!(
                "`{}` | {severity}",
                rest.split('"').next().unwrap()
            ));
        }
    }
    let page = fs::read_to_string("docs/report-codes.md").unwrap();
    let rows = page
        .lines()
        .filter_map(|line| line.strip_prefix("| "))
        .filter(|row| row.starts_with('`'));
    let listed: BTreeSet<String> = rows
        .map(|row| row.split(" | ").take(2).collect::<Vec<_>>().join(" | "))
        .collect();
    assert_eq!(
        defined.symmetric_difference(&listed).collect::<Vec<_>>(),
        Vec::<&String>::new()
    );
}
