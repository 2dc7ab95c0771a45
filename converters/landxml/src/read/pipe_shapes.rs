//! The solids of pipes and structures, from their stated sizes.

use std::f64::consts::{FRAC_PI_2, TAU};

use chainage_model::{DAffine3, DVec2, DVec3, Details, MILLIMETRE, Outline, Solid};

/// An ellipse is drawn with this many corners.
const ELLIPSE_CORNERS: u32 = 64;

/// The outline with a wall of its thickness around it, or else filled.
fn walled(thickness: Option<f64>, grown_by: impl Fn(f64) -> Outline) -> Outline {
    let mut outline = grown_by(thickness.unwrap_or(0.0));
    if thickness.is_some() {
        outline.rings.extend(grown_by(0.0).rings);
    }
    outline
}

fn rectangle(half: DVec2) -> Outline {
    Outline::polygon(&[half, half.with_x(-half.x), -half, half.with_y(-half.y)])
}

/// The cross section of this form about its middle, and its inner height.
fn section(form: &str, details: &Details) -> Option<(Outline, f64)> {
    let size = |name: &str| {
        details
            .number(form, name)
            .filter(|size| *size >= MILLIMETRE)
    };
    let thickness = size("thickness");
    let height = size("height").or(size("diameter")).or(size("width"))?;
    let outline = match form {
        "CircPipe" | "CircStruct" => walled(thickness, |wall| Outline::disk([height / 2.0 + wall])),
        "RectPipe" | "RectStruct" => {
            let across = size(if form == "RectPipe" {
                "width"
            } else {
                "length"
            })?;
            walled(thickness, |wall| {
                rectangle(DVec2::new(across, height) / 2.0 + wall)
            })
        }
        "Channel" => {
            let [top, bottom] = [size("widthTop")?, size("widthBottom").unwrap_or(0.0)];
            Outline::polygon(
                &[
                    [top, height],
                    [-top, height],
                    [-bottom, -height],
                    [bottom, -height],
                ]
                .map(|corner| DVec2::from(corner) / 2.0),
            )
        }
        _ => {
            let half = DVec2::new(size("span")?, height) / 2.0;
            let corners = |wall: f64| {
                (0..ELLIPSE_CORNERS)
                    .map(|step| {
                        DVec2::from_angle(TAU * f64::from(step) / f64::from(ELLIPSE_CORNERS))
                            * (half + wall)
                    })
                    .collect::<Vec<_>>()
            };
            walled(thickness, |wall| Outline::polygon(&corners(wall)))
        }
    };
    Some((outline, height))
}

/// A pipe whose invert runs from the origin to `end`.
pub(super) fn pipe(form: &str, details: &Details, end: DVec3) -> Option<Solid> {
    let (outline, height) = section(form, details)?;
    let ahead = end.try_normalize().filter(|_| end.length() >= MILLIMETRE)?;
    let left = DVec3::Z.cross(ahead).normalize_or(DVec3::X);
    let up = ahead.cross(left);
    Some(
        Solid::extrusion(outline, DVec3::Z * end.length()).moved(DAffine3::from_cols(
            left,
            up,
            ahead,
            up * height / 2.0,
        )),
    )
}

/// A structure that rises from the origin by `depth`.
pub(super) fn chamber(form: &str, details: &Details, depth: f64) -> Option<Solid> {
    let (outline, _) = section(form, details).filter(|_| depth >= MILLIMETRE)?;
    // The schema counts directions anticlockwise from north.
    let turn = details
        .number(form, "lengthDir")
        .map_or(0.0, |direction| direction + FRAC_PI_2);
    Some(Solid::extrusion(outline, DVec3::Z * depth).moved(DAffine3::from_rotation_z(turn)))
}
