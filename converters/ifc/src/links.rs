//! What the relations of one class lead to, from each entity that they start at.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use chainage_core::Result;
use rayon::prelude::*;

use crate::entity::{Entities, Entity};
use crate::step::Parameter;

/// Enough to make a thread's job worth its start.
const RELATIONS_PER_JOB: usize = 1000;

/// One direction of a kind of relation, in order of the sources' numbers.
pub(crate) struct Links(Vec<Link>);

struct Link {
    source: u64,
    /// A relation may lead to nothing.
    target: Option<u64>,
    /// The index of the relation's instance.
    relation: u32,
    is_taken: AtomicBool,
}

impl<'a> Entities<'a> {
    /// What the instances of `relation` lead to, from the entities in attribute `from` to those in
    /// `to`.
    pub(crate) fn links(&'a self, relation: &str, from: &str, to: &str) -> Links {
        let add_links = |mut links: Vec<Link>, relation: &Entity<'a>| {
            let ends = |name| relation.get(name).untyped().items();
            let mut targets: Vec<_> = ends(to)
                .filter_map(Parameter::reference)
                .map(Some)
                .collect();
            if targets.is_empty() {
                targets.push(None);
            }
            for source in ends(from).filter_map(Parameter::reference) {
                links.extend(targets.iter().map(|&target| Link {
                    source,
                    target,
                    relation: relation.index as u32,
                    is_taken: AtomicBool::new(false),
                }));
            }
            links
        };
        let relations: Vec<Entity<'a>> = self.all(relation).collect();
        let mut links: Vec<Link> = relations
            .par_iter()
            .with_min_len(RELATIONS_PER_JOB)
            .fold(Vec::new, add_links)
            .flatten_iter()
            .collect();
        links.sort_by_key(|link| link.source);
        Links(links)
    }
}

impl Links {
    /// The entities that `source` leads to, in the file's order.
    pub(crate) fn of<'a>(&self, source: Entity<'a>) -> impl Iterator<Item = Result<Entity<'a>>> {
        let id = source.id();
        let rest = &self.0[self.0.partition_point(|link| link.source < id)..];
        let own = &rest[..rest.iter().take_while(|link| link.source == id).count()];
        if let Some(first) = own.first() {
            first.is_taken.store(true, Relaxed);
        }
        own.iter()
            .filter_map(move |link| Some(source.follow(link.target?)))
    }

    /// Each source that nobody has asked about, with the last relation that starts at it.
    pub(crate) fn left<'a>(&self, entities: &'a Entities<'a>) -> Vec<[Entity<'a>; 2]> {
        let mut left = Vec::new();
        for own in self.0.chunk_by(|a, b| a.source == b.source) {
            let last = &own[own.len() - 1];
            if !own[0].is_taken.load(Relaxed)
                && let Some(source) = entities.by_id(last.source)
            {
                left.push([source, entities.at(last.relation as usize)]);
            }
        }
        left
    }
}
