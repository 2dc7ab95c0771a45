//! The page: its data, its scripts and its library in one file.

use std::borrow::Cow;
use std::io::{self, Write};

use chainage_analysis::{FINDINGS, check};
use chainage_core::{Result, WriteOptions, map};
use chainage_model::{Document, Report};

use crate::bodies::Bodies;
use crate::scene::Scene;

/// In the order that they need each other.
const SCRIPTS: [&str; 8] = [
    include_str!("page/page.js"),
    include_str!("page/shapes.js"),
    include_str!("page/plan.js"),
    include_str!("page/bands.js"),
    include_str!("page/section.js"),
    include_str!("page/space.js"),
    include_str!("page/panel.js"),
    "start();\n",
];

/// Made by `tools/bundle_three.sh`.
const THREE: [&str; 2] = [
    include_str!("../three/LICENSE"),
    include_str!("../three/three.min.js"),
];

pub(crate) fn write(
    document: &Document,
    output: &mut dyn Write,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let document = with_findings(map::on_one_map(document, options, report)?);
    let scene = Scene::of(&document, options, report)?;
    let bodies = Bodies::of(&document, &scene.records_of_elements, scene.length_unit);
    // Users' text is only in this JSON, which has no `<` and so cannot end its element.
    let data =
        serde_json::to_string(&(&scene, report.entries(), &bodies)).map_err(io::Error::from)?;
    let data = data.replace('<', "\\u003c");

    let head = include_str!("page/page.html").replace("/* style */", include_str!("page/page.css"));
    writeln!(
        output,
        "{head}<script type=\"application/json\" id=\"data\">{data}</script>"
    )?;
    let [licence, library] = THREE;
    writeln!(
        output,
        "<script>\n/* three.js\n{licence}*/\nfunction loadThree() {{\n{library}return THREE;\n}}\n</script>"
    )?;
    Ok(writeln!(
        output,
        "<script>\n{}</script>\n</html>",
        SCRIPTS.concat()
    )?)
}

/// The document with a marker for each fault of its design, unless it has been checked already.
fn with_findings(mut document: Cow<'_, Document>) -> Cow<'_, Document> {
    if document
        .elements
        .iter()
        .any(|element| element.layer.as_deref() == Some(FINDINGS))
    {
        return document;
    }
    let faults = check(&document)
        .into_iter()
        .filter(|finding| finding.severity > chainage_model::Severity::Note);
    let markers: Vec<_> = faults.map(|finding| finding.marker(&document)).collect();
    if !markers.is_empty() {
        document.to_mut().elements.extend(markers);
    }
    document
}
