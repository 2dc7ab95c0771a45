//! Random valid alignments, from a fixed seed.

use chainage::Document;
use chainage::analysis::deviation;
use chainage::model::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1435),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// A straight, a transition, an arc and a transition, with the cant in the arc.
#[derive(Debug, Clone)]
struct Bend {
    law: Law,
    set_out_from_tangent: bool,
    lengths: [f64; 4],
    radius: f64,
    cant: f64,
}

fn bend() -> impl Strategy<Value = Bend> {
    let lengths = [20.0..400.0, 30.0..150.0, 20.0..400.0, 30.0..150.0];
    let radius = prop_oneof![300.0..5000.0, -5000.0..-300.0];
    (
        prop::sample::select(Law::ALL),
        prop::bool::weighted(0.25),
        lengths,
        radius,
        0.02..0.16,
    )
        .prop_map(|(law, tangent, lengths, radius, cant)| Bend {
            law,
            set_out_from_tangent: tangent && law != Law::Viennese,
            lengths,
            radius,
            cant,
        })
}

/// `pivot` is the share of the cant by which the centre of the track rises: ½ on the low rail, and
/// −½ on the high one.
fn plan_and_cant(bends: &[Bend], direction: f64, pivot: f64) -> (Plan, Cant) {
    let mut segments = Vec::new();
    let mut ramps = Vec::new();
    let mut point = DVec2::new(2_650_000.0, 1_220_000.0);
    let mut direction = direction;
    let mut distance = Distance(0.0);
    for bend in bends {
        for (length, [from, to]) in
            bend.lengths
                .into_iter()
                .zip([[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]])
        {
            let rails = |share: f64| {
                RailHeights::about_centre(
                    share * bend.cant.copysign(bend.radius),
                    share * bend.cant * pivot,
                )
            };
            let tilt_change = (rails(to).difference() - rails(from).difference()) / 1.5;
            let shape = match bend.law {
                Law::Viennese => PlanShape::Viennese(Roll {
                    gravity_height: 1.8,
                    tilt_change,
                }),
                law if bend.set_out_from_tangent => PlanShape::Parabola(Parabola {
                    law,
                    ramp_length: length,
                    gain: 1.0,
                }),
                law => PlanShape::Spiral(law),
            };
            let segment = PlanSegment::new(
                shape,
                point,
                direction,
                length,
                [from * bend.radius, to * bend.radius],
            );
            ramps.push(CantSegment::new(
                bend.law,
                distance,
                length,
                rails(from),
                rails(to),
            ));
            point = segment.end().point;
            direction = segment.end().direction;
            distance = distance + length;
            segments.push(segment);
        }
    }
    (Plan::new(segments).unwrap(), Cant::new(1.5, ramps).unwrap())
}

fn profile(length: f64, curves: &[(ProfileShape, f64)]) -> Profile {
    let step = length / (2 * curves.len() + 1) as f64;
    let mut level = Level {
        height: 500.0,
        gradient: 0.004,
    };
    let mut segments = Vec::new();
    let gradient = (ProfileShape::Gradient, 0.0);
    for (shape, last) in curves
        .iter()
        .flat_map(|curve| [gradient, *curve])
        .chain([gradient])
    {
        let segment = ProfileSegment::new(
            shape,
            Distance(step * segments.len() as f64),
            step,
            level.height,
            [level.gradient, last],
        );
        level = segment.end_level();
        segments.push(segment);
    }
    Profile::new(segments).unwrap()
}

fn stationing(length: f64, start: f64, equations: &[(f64, bool)]) -> Stationing {
    let equation = |(index, (ahead, increasing)): (usize, &(f64, bool))| {
        let mut equation =
            StationEquation::new(Distance(length * (index + 1) as f64 / 4.3), Station(*ahead));
        equation.increasing = *increasing;
        equation
    };
    Stationing::new(
        Station(start),
        equations.iter().enumerate().map(equation).collect(),
    )
    .unwrap()
}

pub fn alignment() -> impl Strategy<Value = Alignment> {
    let shapes = [0.0, 1.0].map(|start_share| ProfileShape::Clothoid { start_share });
    let curve = (
        prop::sample::select(
            [&[ProfileShape::Parabola, ProfileShape::Circle][..], &shapes].concat(),
        ),
        -0.035..0.035,
    );
    let profiles = prop::collection::vec(prop::collection::vec(curve, 0..4), 0..3);
    let equations = prop::collection::vec((-2000.0..20_000.0, prop::bool::weighted(0.8)), 0..4);
    let layout = (
        prop::collection::vec(bend(), 1..4),
        -3.2..3.2,
        prop::sample::select(&[0.5, 0.0, -0.5][..]),
    );
    (
        layout,
        profiles,
        -500.0..90_000.0,
        equations,
        "[A-Za-zäß中🚆'\"\\\\<&;#=(,] {0,2}[a-z0-9/*\\]>]{1,8}",
    )
        .prop_map(
            |((bends, direction, pivot), profiles, start, equations, name)| {
                let (plan, cant) = plan_and_cant(&bends, direction, pivot);
                let length = plan.length();
                let mut alignment = Alignment::new(&name, plan);
                alignment.profiles = profiles
                    .iter()
                    .map(|curves| profile(length, curves))
                    .collect();
                alignment.cant = Some(cant);
                alignment.stationing = stationing(length, start, &equations);
                alignment
                    .speeds
                    .push(DesignSpeed::from_kmh(Distance(length / 3.0), 160.0));
                alignment.referents.push(Referent::new(
                    ReferentKind::KilometrePost,
                    Distance(length / 2.0),
                    Details::named("km 7"),
                ));
                alignment
            },
        )
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn an_alignment_survives_every_pair_of_formats(alignment in alignment(), in_feet in any::<bool>()) {
        let mut source = Document::default();
        source.alignments.push(alignment);
        match in_feet {
            true => source.length_unit = LengthUnit::US_SURVEY_FOOT,
            false => source.georeference.crs = Some(chainage::crs::resolve("EPSG:2056").unwrap()),
        }
        let formats = ["ifc", "landxml", "geojson", "gml", "infragml", "csv"];
        for pair in formats.iter().flat_map(|first| formats.map(|second| [*first, second])) {
            let (again, report) = through(&source, &pair);
            let (before, after) = (&source.alignments[0], &again.alignments[0]);
            // LandXML has no vertical clothoid, and says so.
            let allowed = if pair.contains(&"landxml") && report.find("curve-approximated").is_some() { MILLIMETRE } else { 1e-5 };
            let found = deviation(before, after, 10.0);
            prop_assert!(found.largest() < allowed, "{pair:?}: {found:?}");
            let shapes = |each: &Alignment| each.plan.segments().iter().map(|segment| segment.shape.name()).collect::<Vec<_>>();
            let rest = |each: &Alignment| (each.name().to_owned(), each.profiles.len(), each.referents.len(), each.speeds[0].kmh());
            prop_assert_eq!((shapes(before), rest(before)), (shapes(after), rest(after)), "{:?}", pair);
            let others: Vec<_> = codes(&report).into_iter().filter(|code| !["curve-approximated", "profile-placeholder", "schema-not-written"].contains(code)).collect();
            prop_assert!(others.is_empty(), "{pair:?}: {others:?}");
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_distance_comes_back_from_its_station(alignment in alignment(), share in 0.0..=1.0) {
        let distance = Distance(alignment.length() * share);
        let found = alignment.distances_at(alignment.stationing.station_at(distance));
        prop_assert!(found.iter().any(|each| (*each - distance).abs() < 1e-9), "{found:?}");
    }
}
