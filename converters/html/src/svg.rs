//! The plan as SVG.

use std::io;
use std::io::Write;

use chainage_core::Result;
use chainage_core::xml::Writer;
use chainage_model::{Report, Station};

use crate::scene::Scene;
use crate::track::{TICK_STEP, Track};

// Sizes are in pixels.
const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 60.0;
const MAX_PLAN_HEIGHT: f64 = 560.0;
/// The room for the title above the plan and the legend below it, beyond the margins.
const TITLE_HEIGHT: f64 = 10.0;
const LEGEND_HEIGHT: f64 = 30.0;
/// How far the title and the legend keep from the sides.
const INSET: f64 = 20.0;
const FONT_SIZE: u32 = 12;
const TITLE_SIZE: u32 = 17;
/// About the width of a letter.
const LETTER_WIDTH: f64 = 7.0;
/// The least distances between ticks, and between those that have a label.
const MIN_TICK_GAP: f64 = 4.0;
const MIN_LABEL_GAP: f64 = 70.0;
/// The width and height that a station's label takes.
const LABEL_SIZE: [f64; 2] = [50.0, 14.0];
const MIN_SCALE_BAR: f64 = 80.0;
/// The strokes of points, lines and polygons.
const THING_STROKES: [f64; 3] = [6.0, 1.0, 0.6];
const TRACK_STROKE: f64 = 2.5;

/// The legend has room for this many classes.
const LEGEND_CLASSES: usize = 4;
const INK: &str = "#38434f";
const TICK_INK: &str = "#6b7785";
const PAPER: &str = "#faf9f6";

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
    let mut picture = Picture::open(scene, output)?;
    for thing in &scene.things {
        let data = thing
            .paths
            .iter()
            .map(|points| picture.path(points.iter().copied()))
            .collect();
        let (_, colour) = scene.classes[thing.class];
        picture.stroke(
            data,
            colour,
            THING_STROKES[thing.dimension],
            thing.dimension == 2,
        )?;
    }
    for track in &scene.tracks {
        for run in track.rows.chunk_by(|a, b| a.colour == b.colour) {
            let data = picture.path(run.iter().map(|row| row.point));
            picture.stroke(data, scene.colours[run[0].colour], TRACK_STROKE, false)?;
        }
        picture.ticks(track)?;
    }
    picture.title()?;
    picture.scale_bar()?;
    picture.legend()?;
    Ok(picture.xml.finish(report)?)
}

struct Picture<'a> {
    xml: Writer<'a>,
    scene: &'a Scene,
    /// Pixels for each unit of the map.
    scale: f64,
    /// The baseline of the scale bar and the legend.
    footer: f64,
    /// Where stations have been written.
    labels: Vec<[f64; 2]>,
}

impl<'a> Picture<'a> {
    fn open(scene: &'a Scene, output: &'a mut dyn Write) -> io::Result<Self> {
        let [west, south, east, north] = scene.bounds;
        let to_fit_width = (WIDTH - 2.0 * MARGIN) / (east - west).max(1.0);
        let scale = to_fit_width.min(MAX_PLAN_HEIGHT / (north - south).max(1.0));
        let height =
            ((north - south) * scale + 2.0 * MARGIN + (TITLE_HEIGHT + LEGEND_HEIGHT)).round();

        let mut xml = Writer::new(output)?;
        xml.open(
            "svg",
            &[
                ("xmlns", some("http://www.w3.org/2000/svg")),
                ("viewBox", some(format_args!("0 0 {WIDTH} {height}"))),
                ("font-family", some("sans-serif")),
                ("font-size", some(FONT_SIZE)),
                ("stroke-linecap", some("round")),
                ("stroke-linejoin", some("round")),
            ],
        )?;
        xml.leaf(
            "rect",
            &[
                ("width", some("100%")),
                ("height", some("100%")),
                ("fill", some(PAPER)),
            ],
            "",
        )?;
        Ok(Self {
            xml,
            scene,
            scale,
            footer: height - 22.0,
            labels: Vec::new(),
        })
    }

    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [west, _, east, north] = self.scene.bounds;
        [
            WIDTH / 2.0 + (x - (west + east) / 2.0) * self.scale,
            MARGIN + TITLE_HEIGHT + (north - y) * self.scale,
        ]
    }

    fn path(&self, points: impl Iterator<Item = [f64; 2]>) -> String {
        let mut data = String::new();
        for point in points {
            let command = if data.is_empty() { 'M' } else { 'L' };
            let [x, y] = self.place(point);
            data += &format!("{command}{x:.2} {y:.2}");
        }
        // A last step of no length makes a lone point show as a dot.
        data + "h0"
    }

    fn stroke(
        &mut self,
        data: String,
        colour: &str,
        width: f64,
        is_filled: bool,
    ) -> io::Result<()> {
        let attributes = [
            ("d", Some(data)),
            ("stroke", some(colour)),
            ("stroke-width", some(width)),
            ("fill", some(if is_filled { colour } else { "none" })),
            ("fill-opacity", is_filled.then(|| "0.35".to_owned())),
        ];
        self.xml.leaf("path", &attributes, "")
    }

    fn label(&mut self, [x, y]: [f64; 2], anchor: &str, size: u32, text: &str) -> io::Result<()> {
        let attributes = [
            ("x", some(format_args!("{x:.1}"))),
            ("y", some(format_args!("{y:.1}"))),
            ("text-anchor", some(anchor)),
            ("font-size", some(size)),
            ("fill", some(INK)),
        ];
        self.xml.leaf("text", &attributes, text)
    }

    fn ticks(&mut self, track: &Track) -> io::Result<()> {
        let main_step = round_step(MIN_LABEL_GAP / self.scale).max(TICK_STEP);
        let has_room_for_all = TICK_STEP * self.scale > MIN_TICK_GAP;
        for &[station, x, y, direction] in &track.ticks {
            let is_main = station % main_step == 0.0;
            if !is_main && !has_room_for_all {
                continue;
            }
            let [x, y] = self.place([x, y]);
            let (sin, cos) = direction.sin_cos();
            let to_the_left = |reach: f64| [x - sin * reach, y - cos * reach];
            let [far_x, far_y] = to_the_left(if is_main { 12.0 } else { 6.0 });
            let data = format!("M{x:.1} {y:.1}L{far_x:.1} {far_y:.1}");
            self.stroke(data, TICK_INK, 1.0, false)?;
            if is_main {
                // A label is wide, so it keeps further from a track that runs up the page.
                self.station(station, to_the_left(20.0 + 16.0 * sin.abs()))?;
            }
        }
        Ok(())
    }

    /// Writes a station, unless it would cover another.
    fn station(&mut self, station: f64, [x, y]: [f64; 2]) -> io::Result<()> {
        let [width, height] = LABEL_SIZE;
        let is_clear =
            |other: &[f64; 2]| (other[0] - x).abs() > width || (other[1] - y).abs() > height;
        if !self.labels.iter().all(is_clear) {
            return Ok(());
        }
        self.labels.push([x, y]);
        let text = Station(station).to_string();
        self.label(
            [x, y + 4.0],
            "middle",
            FONT_SIZE,
            text.trim_end_matches(".000"),
        )
    }

    fn title(&mut self) -> io::Result<()> {
        let baseline = MARGIN / 2.0;
        let crs = format!("{}  ↑ N", self.scene.crs.as_deref().unwrap_or("No CRS"));
        self.label([INSET, baseline], "start", TITLE_SIZE, &self.scene.title)?;
        self.label([WIDTH - INSET, baseline], "end", FONT_SIZE, &crs)
    }

    fn scale_bar(&mut self) -> io::Result<()> {
        let length = round_step(MIN_SCALE_BAR / self.scale);
        let width = length * self.scale;
        let data = format!("M{INSET} {}v5h{width:.1}v-5", self.footer - 5.0);
        self.stroke(data, INK, 1.5, false)?;
        let text = format!("{length} {}", self.scene.unit);
        self.label(
            [INSET + 8.0 + width, self.footer],
            "start",
            FONT_SIZE,
            &text,
        )
    }

    fn legend(&mut self) -> io::Result<()> {
        let scene = self.scene;
        let mut keys = Vec::new();
        if !scene.tracks.is_empty() {
            keys.extend(
                ["straight", "arc", "transition"]
                    .into_iter()
                    .zip(scene.colours),
            );
        }
        for (name, colour) in scene.classes.iter().take(LEGEND_CLASSES) {
            keys.push((name, colour));
        }
        let mut right = WIDTH - INSET;
        for (name, colour) in keys.into_iter().rev() {
            right -= LETTER_WIDTH * name.chars().count() as f64;
            self.label([right, self.footer], "start", FONT_SIZE, name)?;
            let swatch = format!("M{} {}h12", right - 18.0, self.footer - 4.0);
            self.stroke(swatch, colour, 3.0, false)?;
            right -= 28.0;
        }
        Ok(())
    }
}
