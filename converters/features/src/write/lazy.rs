//! Layers whose features are made as a writer takes them, so that a large model is not held twice.

use std::sync::Arc;

use chainage_core::{Result, parallel};
use chainage_model::{Crs, Role};

use super::antimeridian;
use super::element::Drawing;
use crate::assets::{SECTION, VOID, kind_of};
use crate::{Dataset, Feature, Layer};

/// A [`Dataset`] whose features are yet to be made. [`to_lazy_dataset`](crate::to_lazy_dataset)
/// gives one.
#[non_exhaustive]
pub struct LazyDataset<'a> {
    /// The CRS, if it is known.
    pub crs: Option<Crs>,
    /// The layers.
    pub layers: Vec<LazyLayer<'a>>,
}

/// A [`Layer`] whose features are yet to be made.
#[derive(Default)]
#[non_exhaustive]
pub struct LazyLayer<'a> {
    /// The name.
    pub name: String,
    pub(super) members: Vec<Member<'a>>,
    /// The geographic CRS at whose antimeridian the features are cut.
    cut_in: Option<Crs>,
}

pub(super) enum Member<'a> {
    Made(Box<Feature>),
    /// The index of an element, and what draws it.
    Element(usize, Arc<Drawing<'a>>),
}

impl<'a> LazyDataset<'a> {
    pub(super) fn new(crs: Option<Crs>, mut layers: Vec<LazyLayer<'a>>) -> Self {
        for layer in &mut layers {
            // A vertex more would change a terrain's triangles or a section's points.
            if ![kind_of(Role::Terrain), VOID, SECTION].contains(&layer.name.as_str()) {
                layer.cut_in = crs.clone().filter(|crs| crs.geographic);
            }
        }
        Self { crs, layers }
    }

    /// Moves the features that pass the test into a first layer without a name, and says whether
    /// there are any. Those of elements are not made yet, and are not tested.
    pub fn move_to_front(&mut self, is_first: impl Fn(&Feature) -> bool) -> bool {
        let mut front = LazyLayer {
            cut_in: self.crs.clone().filter(|crs| crs.geographic),
            ..LazyLayer::default()
        };
        let passes =
            |member: &mut Member<'_>| matches!(member, Member::Made(feature) if is_first(feature));
        for layer in &mut self.layers {
            front.members.extend(layer.members.extract_if(.., passes));
        }
        let has_any = !front.members.is_empty();
        self.layers.insert(0, front);
        has_any
    }

    /// Makes every feature.
    pub(super) fn into_dataset(self) -> Result<Dataset> {
        let mut layers = Vec::new();
        for lazy in self.layers {
            let mut layer = Layer::new(&lazy.name, Vec::with_capacity(lazy.members.len()));
            let keep = |feature| {
                layer.features.push(feature);
                Ok(())
            };
            lazy.for_each(|feature| feature, keep)?;
            layers.push(layer);
        }
        Ok(Dataset::new(self.crs, layers))
    }
}

impl LazyLayer<'_> {
    /// A layer without features.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// Makes each feature and has `encode` turn it into the file's form, both on all threads. `take`
    /// gets the results in order, on this thread.
    pub fn for_each<T: Send>(
        self,
        encode: impl Fn(Feature) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let make = |member: Member<'_>| -> Result<T> {
            let mut feature = match member {
                Member::Made(feature) => *feature,
                Member::Element(index, drawing) => drawing.feature(index)?,
            };
            if let Some(crs) = &self.cut_in {
                antimeridian::cut(&mut feature.geometry, crs);
            }
            Ok(encode(feature))
        };
        parallel::in_batches(self.members, make, |made| take(made?))
    }
}
