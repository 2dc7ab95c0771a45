//! The names in the design attributes. Users store these, so a change of meaning needs a new
//! version.

/// The version of the design attributes, in each alignment's `design_version`.
pub const DESIGN_VERSION: i64 = 1;

pub(crate) const ALIGNMENT: &str = "alignment";
pub(crate) const SEGMENT: &str = "segment";
pub(crate) const VERTICAL: &str = "vertical";
pub(crate) const CANT: &str = "cant";
pub(crate) const REFERENT: &str = "referent";
pub(crate) const SPEED: &str = "speed";

/// The kinds of feature that are parts of an alignment, each with the attribute in which the
/// alignment counts them.
pub(crate) const PARTS: [(&str, &str); 5] = [
    (SEGMENT, "segment_count"),
    (VERTICAL, "vertical_count"),
    (CANT, "cant_count"),
    (REFERENT, "referent_count"),
    (SPEED, "speed_count"),
];

/// The map conversion of a design that is scaled onto the map: origin, rotation and scale factors.
pub(crate) const FRAME: [&str; 7] = [
    "frame_x",
    "frame_y",
    "frame_z",
    "frame_rotation",
    "scale_x",
    "scale_y",
    "scale_z",
];

/// Every other attribute of an alignment or a part. No two start with the same ten letters, for
/// Shapefile's sake.
const OTHERS: &str = "kind id name description alignment alignment_no index type distance station end_station length \
    design_version design_crs length_unit tolerance start_x start_y direction start_radius end_radius gravity_height \
    tilt_change ramp_length gain profile_no height start_gradient end_gradient radius start_share start_left \
    start_right end_left end_right rail_head_distance gauge station_back increasing prefix offset rise \
    posted_station speed_kmh station_scale axes_swapped";

/// The names that the design uses.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    OTHERS
        .split(' ')
        .chain(FRAME)
        .chain(PARTS.map(|(_, count)| count))
}

/// Whether `id` is one that we made up for a feature of `kind` whose source had none.
pub(crate) fn is_made_up(id: &str, kind: &str) -> bool {
    let numbers = id
        .strip_prefix(kind)
        .and_then(|rest| rest.strip_prefix('@'));
    numbers.is_some_and(|numbers| {
        numbers
            .split('.')
            .all(|number| number.parse::<usize>().is_ok())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_survive_being_cut_to_ten_letters() {
        let short: std::collections::HashSet<_> =
            super::names().map(|name| format!("{name:.10}")).collect();
        assert_eq!(short.len(), super::names().count());
    }
}
