//! The plan as SVG.

use std::io::Write;

use chainage_core::Result;
use chainage_core::xml::Writer;
use chainage_model::{Report, Station};

use crate::scene::Scene;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 60.0;

fn some(text: impl ToString) -> Option<String> {
    Some(text.to_string())
}

/// The first of 1, 2, 5, 10, 20 and so on that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|step| *step >= least)
        .unwrap_or(10.0 * power)
}

pub(crate) fn write(scene: &Scene, output: &mut dyn Write, report: &mut Report) -> Result<()> {
    let [west, south, east, north] = scene.bounds;
    let scale =
        ((WIDTH - 2.0 * MARGIN) / (east - west).max(1.0)).min(560.0 / (north - south).max(1.0));
    let height = ((north - south) * scale + 2.0 * MARGIN + 40.0).round();
    let place = |[x, y]: [f64; 2]| {
        [
            WIDTH / 2.0 + (x - (west + east) / 2.0) * scale,
            MARGIN + 10.0 + (north - y) * scale,
        ]
    };
    let path = |points: &mut dyn Iterator<Item = [f64; 2]>| {
        points
            .map(place)
            .enumerate()
            .map(|(index, [x, y])| format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' }))
            .collect::<String>()
            + "h0"
    };
    let mut xml = Writer::new(output)?;
    let style = [
        ("font-family", some("sans-serif")),
        ("font-size", some(12)),
        ("stroke-linecap", some("round")),
        ("stroke-linejoin", some("round")),
    ];
    xml.open(
        "svg",
        &[
            &[
                ("xmlns", some("http://www.w3.org/2000/svg")),
                ("viewBox", some(format_args!("0 0 {WIDTH} {height}"))),
            ],
            &style[..],
        ]
        .concat(),
    )?;
    xml.leaf(
        "rect",
        &[
            ("width", some("100%")),
            ("height", some("100%")),
            ("fill", some("#faf9f6")),
        ],
        "",
    )?;
    let stroke = |xml: &mut Writer<'_>, data: String, colour: &str, width: f64, is_filled: bool| {
        let fill = [
            ("fill", some(if is_filled { colour } else { "none" })),
            ("fill-opacity", is_filled.then(|| "0.35".to_owned())),
        ];
        xml.leaf(
            "path",
            &[
                &[
                    ("d", Some(data)),
                    ("stroke", some(colour)),
                    ("stroke-width", some(width)),
                ],
                &fill[..],
            ]
            .concat(),
            "",
        )
    };
    let label = |xml: &mut Writer<'_>, [x, y]: [f64; 2], anchor: &str, size: u32, text: &str| {
        xml.leaf(
            "text",
            &[
                ("x", some(format_args!("{x:.1}"))),
                ("y", some(format_args!("{y:.1}"))),
                ("text-anchor", some(anchor)),
                ("font-size", some(size)),
                ("fill", some("#38434f")),
            ],
            text,
        )
    };
    for thing in &scene.things {
        let data = thing
            .paths
            .iter()
            .map(|points| path(&mut points.iter().copied()))
            .collect();
        stroke(
            &mut xml,
            data,
            scene.classes[thing.class].1,
            [6.0, 1.0, 0.6][thing.dimension],
            thing.dimension == 2,
        )?;
    }
    let (step, mut labelled) = (round_step(70.0 / scale).max(100.0), Vec::<[f64; 2]>::new());
    for track in &scene.tracks {
        for run in track.rows.chunk_by(|a, b| a.7 == b.7) {
            stroke(
                &mut xml,
                path(&mut run.iter().map(|row| [row.2, row.3])),
                scene.colours[run[0].7],
                2.5,
                false,
            )?;
        }
        for &[station, x, y, direction] in track
            .ticks
            .iter()
            .filter(|tick| 100.0 * scale > 4.0 || tick[0] % step == 0.0)
        {
            let (is_main, [x, y], (sin, cos)) =
                (station % step == 0.0, place([x, y]), direction.sin_cos());
            let beside = |reach: f64| [x - sin * reach, y - cos * reach];
            let [far_x, far_y] = beside(if is_main { 12.0 } else { 6.0 });
            stroke(
                &mut xml,
                format!("M{x:.1} {y:.1}L{far_x:.1} {far_y:.1}"),
                "#6b7785",
                1.0,
                false,
            )?;
            let [x, y] = beside(20.0 + 16.0 * sin.abs());
            if is_main
                && labelled
                    .iter()
                    .all(|other| (other[0] - x).abs() > 50.0 || (other[1] - y).abs() > 14.0)
            {
                label(
                    &mut xml,
                    [x, y + 4.0],
                    "middle",
                    12,
                    Station(station).to_string().trim_end_matches(".000"),
                )?;
                labelled.push([x, y]);
            }
        }
    }
    label(&mut xml, [20.0, 30.0], "start", 17, &scene.title)?;
    label(
        &mut xml,
        [WIDTH - 20.0, 30.0],
        "end",
        12,
        &format!("{}  ↑ N", scene.crs.as_deref().unwrap_or("No CRS")),
    )?;
    let (bar, base) = (round_step(80.0 / scale), height - 22.0);
    stroke(
        &mut xml,
        format!("M20 {}v5h{:.1}v-5", base - 5.0, bar * scale),
        "#38434f",
        1.5,
        false,
    )?;
    label(
        &mut xml,
        [28.0 + bar * scale, base],
        "start",
        12,
        &format!("{bar} {}", scene.unit),
    )?;
    let segments = ["straight", "arc", "transition"]
        .into_iter()
        .zip(scene.colours)
        .filter(|_| !scene.tracks.is_empty());
    let mut right = WIDTH - 20.0;
    for (name, colour) in segments
        .chain(
            scene
                .classes
                .iter()
                .take(4)
                .map(|(name, colour)| (name.as_str(), *colour)),
        )
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
    {
        right -= 7.0 * name.chars().count() as f64;
        label(&mut xml, [right, base], "start", 12, name)?;
        stroke(
            &mut xml,
            format!("M{} {}h12", right - 18.0, base - 4.0),
            colour,
            3.0,
            false,
        )?;
        right -= 28.0;
    }
    Ok(xml.finish(report)?)
}
