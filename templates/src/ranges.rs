//! The stretches over which each template is built.

use chainage_core::{Error, Result};
use chainage_mappings::advice;
use chainage_model::{
    Alignment, Along, Code, Details, Distance, LengthUnit, MILLIMETRE, Property, Report, Span,
    Value,
};
use chainage_tables::Unit;

use crate::Template;
use crate::formula::Values;
use crate::template::Track;

const NO_PARAMETER: Code = Code::warning("column-is-no-parameter");
const IMPLAUSIBLE: Code = Code::warning("parameter-implausible");
const NOT_BUILT: Code = Code::note("stretch-not-built");

/// A parameter that is this many times its template's own may be in millimetres.
const FAR_LARGER: f64 = 100.0;

/// A parameter that is usually zero counts as this many metres for that.
const SMALLEST_USUAL: f64 = 0.2;

/// The column that names the templates of a row.
const TEMPLATE: &str = "template";

/// One row of a table of ranges.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// From where to where.
    pub span: Span,
    /// Its name. A property that is called like a parameter sets that, and `template` names the
    /// templates that it is for.
    pub details: Details,
}

/// A range as one template is built over it.
pub(crate) struct Stretch {
    pub(crate) alignment: usize,
    pub(crate) from: Distance,
    pub(crate) to: Distance,
    pub(crate) details: Details,
    pub(crate) chosen: Values,
}

impl Stretch {
    pub(crate) fn span(&self) -> Span {
        Span::new(
            Along::new(self.alignment, self.from, 0.0),
            Along::new(self.alignment, self.to, 0.0),
        )
    }

    pub(crate) fn label(&self, alignment: &Alignment) -> String {
        format!(
            "{} to {}",
            alignment.stationing.station_at(self.from),
            alignment.stationing.station_back(self.to)
        )
    }
}

/// The words of a heading such as `Lining thickness (mm)` as a parameter's name, and what is in its
/// brackets.
fn split_heading(heading: &str) -> (String, Option<&str>) {
    let mut parts = heading.split(['(', ')', '[', ']']).map(str::trim);
    (
        parts
            .next()
            .unwrap_or_default()
            .to_lowercase()
            .replace([' ', '-'], "_"),
        parts.next(),
    )
}

fn parameter<'t>(template: &'t Template, property: &Property) -> Option<&'t str> {
    let (name, _) = split_heading(&property.name);
    template
        .parameter_names()
        .find(|known| known.to_lowercase() == name)
}

impl Range {
    /// A range with these details.
    pub fn new(span: Span, details: Details) -> Self {
        Self { span, details }
    }

    fn template_names(&self) -> Vec<String> {
        let columns = self
            .details
            .properties
            .iter()
            .filter(|each| each.name.eq_ignore_ascii_case(TEMPLATE));
        let text: String = columns.map(|each| each.value.to_string()).collect();
        text.split([';', ',', '+'])
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect()
    }

    fn stretch(&self, template: &Template, alignments: &[Alignment]) -> Result<Stretch> {
        let Span { start, end, .. } = self.span;
        let mut stretch = Stretch {
            alignment: start.alignment,
            from: Distance(start.distance.0.min(end.distance.0)),
            to: Distance(start.distance.0.max(end.distance.0)),
            details: self.details.clone(),
            chosen: Values::new(),
        };
        let label = format!("the range {}", stretch.label(&alignments[start.alignment]));
        if start.alignment != end.alignment || stretch.to - stretch.from < MILLIMETRE {
            return Err(Error::invalid(format!(
                "{label} has no length along one alignment"
            )));
        }
        for property in &self.details.properties {
            if let Some(name) = parameter(template, property) {
                let Some(metres) = metres_in(property) else {
                    let cell = property.value.to_string();
                    return Err(Error::invalid(format!(
                        "{label} has \"{cell:.40}\" under {}, which is no number in a known unit",
                        property.name
                    )));
                };
                stretch.chosen.insert(name.to_owned(), metres);
            }
        }
        Ok(stretch)
    }
}

fn metres_in(property: &Property) -> Option<f64> {
    let unit = match split_heading(&property.name).1.map(Unit::parse) {
        None => LengthUnit::METRE,
        Some(Some(Unit::Length(unit))) => unit,
        Some(_) => return None,
    };
    // A table keeps 1,200 as text, for its zeros. In metres its comma is a decimal one.
    let with_comma = || {
        Value::from(property.value.to_string().replace(',', "."))
            .as_number()
            .filter(|_| unit == LengthUnit::METRE)
    };
    property
        .value
        .as_number()
        .or_else(with_comma)
        .map(|number| unit.to_metres(number))
}

/// Refuses a row for a template that is not there, and reports a column that is nearly a parameter.
pub(crate) fn check(ranges: &[Range], templates: &[Template], report: &mut Report) -> Result<()> {
    for range in ranges {
        for name in range.template_names() {
            if !templates
                .iter()
                .any(|each| each.name().eq_ignore_ascii_case(&name))
            {
                let advice = advice(&name, templates.iter().map(Template::name));
                return Err(Error::invalid(format!(
                    "a range is for \"{name}\", which is none of the given templates{advice}"
                )));
            }
        }
        for property in &range.details.properties {
            if property.value.as_number().is_some()
                && templates
                    .iter()
                    .all(|each| parameter(each, property).is_none())
            {
                let advice = advice(
                    &property.name,
                    templates.iter().flat_map(Template::parameter_names),
                );
                report.add(
                    NO_PARAMETER
                        .entry(format!(
                            "no template has this parameter, so it is only a property{advice}"
                        ))
                        .about(&property.name),
                );
            }
        }
    }
    Ok(())
}

/// The stretches for one template, in order. One that no row is for runs along each of the `chosen`
/// alignments.
///
/// A row that names no template is for those that have a parameter in the table, or else for all.
pub(crate) fn stretches(
    template: &Template,
    templates: &[Template],
    ranges: &[Range],
    chosen: &[usize],
    alignments: &[Alignment],
    report: &mut Report,
) -> Result<Vec<Stretch>> {
    let is_in_table = |template: &Template| {
        ranges
            .iter()
            .flat_map(|range| &range.details.properties)
            .any(|each| parameter(template, each).is_some())
    };
    let takes_unnamed = is_in_table(template) || !templates.iter().any(is_in_table);
    let mut stretches = Vec::new();
    for range in ranges {
        let names = range.template_names();
        if (names.is_empty() && takes_unnamed)
            || names
                .iter()
                .any(|name| name.eq_ignore_ascii_case(template.name()))
        {
            stretches.push(range.stretch(template, alignments)?);
        }
    }
    if stretches.is_empty() {
        let whole = |&alignment: &usize| Stretch {
            alignment,
            from: Distance(0.0),
            to: Distance(alignments[alignment].length()),
            details: Details::default(),
            chosen: Values::new(),
        };
        return Ok(chosen.iter().map(whole).collect());
    }

    let usual = template
        .values(&Values::new(), Track::LEVEL)
        .map_err(|fault| template.error(fault))?;
    for (name, metres) in stretches.iter().flat_map(|stretch| &stretch.chosen) {
        if metres.abs() > FAR_LARGER * usual[name].abs().max(SMALLEST_USUAL) {
            report.add(
                IMPLAUSIBLE
                    .entry(format!(
                        "{metres} is read in metres; a heading may end in a unit, such as (mm)"
                    ))
                    .about(name),
            );
        }
    }
    stretches.retain(|stretch| chosen.contains(&stretch.alignment));
    stretches.sort_by(|a, b| {
        a.alignment
            .cmp(&b.alignment)
            .then(a.from.0.total_cmp(&b.from.0))
    });
    for pair in stretches
        .windows(2)
        .filter(|pair| pair[0].alignment == pair[1].alignment)
    {
        let alignment = &alignments[pair[0].alignment];
        let [first, second] = [&pair[0], &pair[1]].map(|each| each.label(alignment));
        let gap = pair[1].from - pair[0].to;
        if gap < -MILLIMETRE {
            return Err(Error::invalid(format!(
                "the ranges {first} and {second} of {} overlap",
                template.name()
            )));
        }
        if gap > MILLIMETRE {
            report.add(
                NOT_BUILT
                    .entry(format!("no range lies between {first} and {second}"))
                    .about(template.name())
                    .size(gap),
            );
        }
    }
    Ok(stretches)
}
