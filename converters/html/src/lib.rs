//! Pictures of a document: one offline page to explore, and a static plan.

mod scene;
mod svg;

use std::io::Write;

use chainage_core::{Format, Output, Result, WriteOptions};
use chainage_model::{Document, Report};

use self::scene::Scene;

/// One page with the plan, the profile, curvature and cant bands, and the report. It needs no network.
pub struct Html;

/// The plan as a picture.
pub struct Svg;

impl Format for Html {
    fn name(&self) -> &'static str {
        "html"
    }

    fn description(&self) -> &'static str {
        "An offline page with plan, profile, curvature and cant; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["html"]
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let scene = Scene::of(document, options, report)?;
        // Users' text is only in this JSON, which has no `<` and so cannot end its element.
        let data = serde_json::to_string(&(&scene, report.entries()))
            .map_err(std::io::Error::from)?
            .replace('<', "\\u003c");
        let [head, tail] = [include_str!("page.html"), include_str!("plan.js")];
        let head = head.replace("/* style */", include_str!("page.css"));
        Ok(write!(
            output,
            "{head}<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{}{tail}{}start();\n</script>\n</html>\n",
            include_str!("page.js"),
            include_str!("bands.js")
        )?)
    }
}

impl Format for Svg {
    fn name(&self) -> &'static str {
        "svg"
    }

    fn description(&self) -> &'static str {
        "A picture of the plan; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["svg"]
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        svg::write(&Scene::of(document, options, report)?, output, report)
    }
}
