//! Track and tunnel, built along alignments from templates.
//!
//! A [`Template`] is a TOML file of profiles and parts, whose numbers may be formulas of its
//! parameters. [`build`] sweeps or repeats each part along an alignment, over the whole of it or
//! over [`Range`]s that set the parameters. A [`Gauge`] is a clearance outline in the same form.
//!
//! ```
//! use chainage_model::*;
//! use chainage_templates::{Template, build};
//!
//! let ends = [DVec3::new(0.0, 0.0, 400.0), DVec3::new(15.0, 0.0, 400.0)];
//! let mut document = Document::default();
//! document.alignments.push(Alignment::from_polyline("Axis", &ends)?);
//!
//! let text = chainage_templates::built_in("bored-tunnel").unwrap();
//! let tunnel = Template::parse("bored-tunnel", text, &[], &|_| unreachable!())?;
//! build(&mut document, &[tunnel], &[0], &[], 0.005, &mut Report::new())?;
//! assert_eq!(document.elements.iter().filter(|each| each.role == Role::Physical).count(), 10);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod file;
mod formula;
mod gauge;
mod parts;
mod profile;
mod ranges;
mod template;
mod tree;

pub use gauge::{EXAMPLE_GAUGE, Gauge};
pub use profile::Drawings;
pub use ranges::Range;
pub use template::Template;
pub use tree::build;

/// The version of the form of templates and clearance outlines. Users store those, so a change of
/// meaning needs a new one.
pub const TEMPLATE_VERSION: i64 = 1;

/// The name and the text of each built-in template.
pub const BUILT_IN: &[(&str, &str)] = &[
    (
        "ballasted-track",
        include_str!("../built-in/ballasted-track.toml"),
    ),
    ("slab-track", include_str!("../built-in/slab-track.toml")),
    (
        "bored-tunnel",
        include_str!("../built-in/bored-tunnel.toml"),
    ),
    (
        "mined-tunnel",
        include_str!("../built-in/mined-tunnel.toml"),
    ),
];

/// The text of the built-in template of this name.
pub fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|(_, text)| *text)
}
