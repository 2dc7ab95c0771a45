//! The track network as nodes and edges, which are written only on request.

use chainage_analysis::{Network, Spokes};
use chainage_core::{Result, number};
use chainage_model::{Distance, Document, LengthUnit};

use super::layers::Layers;
use super::lazy::Member;
use super::projection::Projection;
use super::record::STATION_PLACES;
use crate::assets::{EDGE, NODE, SEPARATOR};
use crate::{Feature, Geometry};

fn id(kind: &str, index: usize) -> String {
    format!("{kind}@{}", index + 1)
}

pub(super) fn add_all(
    document: &Document,
    projection: &Projection,
    unit: LengthUnit,
    tolerance: f64,
    layers: &mut Layers<'_>,
) -> Result<()> {
    if document.alignments.is_empty() || layers.choose(&[NODE, EDGE]).is_none() {
        return Ok(());
    }
    let network = Network::of(&document.alignments, tolerance)?;
    let features = Features {
        document,
        network: &network,
        unit,
    };
    let spokes = network.spokes();
    let nodes = spokes
        .iter()
        .enumerate()
        .map(|(index, spokes)| (NODE, features.node(index, spokes)));
    let edges = (0..network.links.len()).map(|index| (EDGE, features.edge(index)));
    for (kind, mut feature) in nodes.chain(edges) {
        if layers.choose(&[kind]).is_some() {
            projection.apply(
                &mut feature.geometry,
                &document.georeference.conversion,
                tolerance,
            )?;
            layers.push(kind, Member::Made(Box::new(feature)));
        }
    }
    Ok(())
}

struct Features<'a> {
    document: &'a Document,
    network: &'a Network,
    unit: LengthUnit,
}

impl Features<'_> {
    fn length(&self, metres: f64) -> f64 {
        number::round(self.unit.express(metres), STATION_PLACES)
    }

    fn station(&self, alignment: usize, distance: Distance) -> f64 {
        self.length(
            self.document.alignments[alignment]
                .stationing
                .station_at(distance)
                .0,
        )
    }

    fn node(&self, index: usize, spokes: &Spokes) -> Feature {
        let passes = self.network.passes(spokes, &self.document.alignments);
        let mut places = Vec::new();
        for (links, end) in [(&spokes.ending, 1), (&spokes.starting, 0)] {
            for link in links.iter().map(|link| &self.network.links[*link]) {
                let place = format!(
                    "{} {}",
                    self.document.alignments[link.alignment].name(),
                    self.station(link.alignment, link.range[end])
                );
                if !places.contains(&place) {
                    places.push(place);
                }
            }
        }
        let edges = spokes.starting.len() + spokes.ending.len();
        let kind = match edges {
            1 => "end",
            2 => "joint",
            _ if 2 * passes.len() > edges => "turnout",
            _ => "crossing",
        };
        let pairs: Vec<String> = passes
            .iter()
            .map(|[first, second]| format!("{} {}", id(EDGE, *first), id(EDGE, *second)))
            .collect();

        let mut feature = Feature::default();
        feature.set("kind", NODE);
        feature.set("id", id(NODE, index));
        feature.set("name", places.join(SEPARATOR));
        feature.set("type", kind);
        feature.set("passes", (!pairs.is_empty()).then(|| pairs.join(SEPARATOR)));
        feature.geometry = Geometry::point(self.network.nodes[index]);
        feature
    }

    fn edge(&self, index: usize) -> Feature {
        let link = &self.network.links[index];
        let [from, to] = link.range;
        let alignment = &self.document.alignments[link.alignment];
        let mut feature = Feature::default();
        feature.set("kind", EDGE);
        feature.set("id", id(EDGE, index));
        feature.set("name", alignment.name());
        feature.set("alignment", alignment.name());
        feature.set("from_node", id(NODE, link.nodes[0]));
        feature.set("to_node", id(NODE, link.nodes[1]));
        feature.set("start_station", self.station(link.alignment, from));
        feature.set(
            "end_station",
            self.length(alignment.stationing.station_back(to).0),
        );
        feature.set("length", self.length(to - from));
        feature.geometry = Geometry::line(link.vertices.clone());
        feature
    }
}
