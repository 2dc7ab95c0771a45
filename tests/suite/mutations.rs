//! Damaged copies of the samples may be refused, but never cause a panic.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use chainage::{Options, Report, TargetCrs};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{open, to, try_read, write_with};

const WRITERS: [&str; 8] = [
    "ifc", "landxml", "geojson", "gml", "infragml", "inspire", "csv", "html",
];
const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "-1",
    "2",
    "7",
    "1e300",
    "-1e300",
    "1e-300",
    "NaN",
    "INF",
    "4294967296",
    "",
];

/// Changes one to three places: a number, a line, or a single byte.
fn mutate(text: &str, chance: &mut TestRng) -> Vec<u8> {
    let mut below = |end: usize| chance.next_u32() as usize % end;
    let mut lines: Vec<Vec<u8>> = text.split_inclusive('\n').map(Into::into).collect();
    for _ in 0..=below(3) {
        let index = below(lines.len());
        let other = lines[below(lines.len())].clone();
        let line = &mut lines[index];
        let at = below(line.len().max(1));
        let is_numeric = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
        let start = at
            + line[at..]
                .iter()
                .take_while(|byte| !is_numeric(byte))
                .count();
        let start = start - line[..start].iter().rev().take_while(is_numeric).count();
        let end = start + line[start..].iter().take_while(is_numeric).count();
        match below(8) {
            0 => line.clear(),
            1 => *line = other,
            2 => line.insert(at, below(256) as u8),
            _ => _ = line.splice(start..end, NUMBERS[below(NUMBERS.len())].bytes()),
        }
    }
    lines.concat()
}

fn coarse(mut options: Options) -> Options {
    options.write.target_crs = TargetCrs::Native;
    options.write.tolerance = Some(0.5);
    options
}

#[test]
fn no_damage_to_a_sample_causes_a_panic() {
    let rounds = std::env::var("CHAINAGE_MUTATIONS").map_or(60, |count| count.parse().unwrap());
    let mut seeds = Vec::new();
    for path in [
        "samples/railway.xml",
        "samples/tunnel.ifc",
        "samples/crbim.ifc",
    ] {
        seeds.push(fs::read_to_string(path).unwrap());
        let document = open(path).0;
        for format in &WRITERS[..7] {
            let bytes = write_with(
                &document,
                &coarse(to(format, &document)),
                &mut Report::new(),
            );
            seeds.push(String::from_utf8(bytes.unwrap()).unwrap());
        }
    }
    let mut chance = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut were_read = 0;
    let mut failures = Vec::new();
    for round in 0..rounds * seeds.len() {
        let bytes = mutate(&seeds[round % seeds.len()], &mut chance);
        let format = WRITERS[round / seeds.len() % 8];
        let convert = AssertUnwindSafe(|| {
            let Ok((document, mut report)) = try_read(&bytes, &coarse(Options::default())) else {
                return;
            };
            _ = write_with(&document, &coarse(to(format, &document)), &mut report);
            were_read += 1;
        });
        if catch_unwind(convert).is_err() {
            failures.push(format!(
                "{}/mutation-{round}-to-{format}",
                env!("CARGO_TARGET_TMPDIR")
            ));
            fs::write(&failures[failures.len() - 1], bytes).unwrap();
        }
    }
    assert_eq!(failures, Vec::<String>::new());
    assert!(
        were_read > rounds * seeds.len() / 3,
        "too few damaged files got past the syntax"
    );
}
