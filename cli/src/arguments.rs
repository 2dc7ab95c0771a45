use std::io::Write;
use std::path::{Path, PathBuf};

use chainage::model::{Crs, LengthUnit, Station};
use chainage::{
    Document, Error, ErrorKind, MapOrigin, Options, Origin, Registry, Report, Result, ShapeMode,
    TargetCrs,
};
use clap::{Args, Parser, Subcommand};

/// Converts railway and tunnel data between IFC, LandXML and GIS formats, exactly.
#[derive(Parser)]
#[command(
    name = "chainage",
    version,
    after_help = "Examples:
  chainage convert line.xml -o line.ifc --source-crs EPSG:2056
  chainage convert line.ifc -o line.geojson
  chainage sample line.ifc --every 20

Exit codes: 0 done, perhaps with warnings; 1 failed; 2 bad usage."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print no notes, warnings or losses; only errors
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Convert files to another format
    Convert(Box<Convert>),
    /// Build track and tunnel along alignments, from templates
    Build(Box<Build>),
    /// Show what a file holds
    Info(Info),
    /// Print positions, heights and cant along alignments, as CSV
    Sample(Sample),
    /// Add the alignment, distance, station and offset to points, as CSV
    Locate(Locate),
    /// Find gaps, kinks, wrong cant and other faults; exits with 1 if there are any
    Check(Box<Check>),
    /// Compare two files in any formats and CRSs; exits with 1 if they differ
    Diff(Diff),
    /// Recover lines, arcs, clothoids and vertical curves from a line or from points
    #[command(after_help = "Examples:
  chainage fit survey.csv -o line.xml --source-crs EPSG:2056 --tolerance 0.01
  chainage fit osm.geojson -o line.ifc --target-crs EPSG:2154 --tolerance 1.5")]
    Fit(Box<Convert>),
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man {
        /// The folder
        folder: PathBuf,
    },
    /// List the formats
    Formats,
    /// Print the words by which tables are understood, as a starting point for --headings
    Headings,
    /// List the built-in templates, or print one as a starting point
    Templates {
        /// The template to print, or example-clearance
        name: Option<String>,
    },
    /// List the built-in mapping tables, or print one as a starting point
    Mappings {
        /// The table to print
        name: Option<String>,
    },
}

#[derive(Args)]
pub(crate) struct Reading {
    /// The input's format, in place of what its content says
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// The input's CRS: a code such as EPSG:2056 or EPSG:2056+5728, WKT, or a PROJ string
    #[arg(long, value_name = "CRS", value_parser = chainage::crs::resolve)]
    source_crs: Option<Crs>,
    /// Where a model without georeferencing has its origin in --source-crs, and the degrees by
    /// which its x axis is turned anticlockwise from east
    #[arg(long, value_name = "X,Y[,Z[,DEGREES]]", allow_hyphen_values = true)]
    origin: Option<MapOrigin>,
    /// The unit of a DXF drawing, in place of the one that it states: mm, cm, m, in, ft or usft
    #[arg(long, value_name = "UNIT", value_parser = unit)]
    source_units: Option<LengthUnit>,
    /// A built-in table or a TOML file that sets classes, layers and properties; see `chainage
    /// mappings`
    #[arg(long, value_name = "NAME|FILE")]
    mapping: Option<PathBuf>,
    /// The encoding of a text that is not UTF-8, such as gbk or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The only sheet of a workbook to read [default: all]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What a column of a table is for, by its heading or its position from 1: station=Km, x=3 or
    /// offset:mm=Abstand
    #[arg(long, value_name = "ROLE=HEADING", value_parser = column)]
    column: Vec<(String, String)>,
    /// A TOML file of further words for headings; see `chainage headings`
    #[arg(long, value_name = "FILE")]
    headings: Option<PathBuf>,
    /// A file of lines with heights, which a surface from an elevation grid or a point list keeps
    /// as edges
    #[arg(long, value_name = "FILE")]
    break_lines: Option<PathBuf>,
}

impl Reading {
    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.read.mapping = self
            .mapping
            .as_ref()
            .map(chainage::load_mapping)
            .transpose()?;
        options.from = self.from.clone();
        options.read.source_crs = self.source_crs.clone();
        options.read.origin = self.origin;
        options.read.source_unit = self.source_units;
        options.read.encoding.clone_from(&self.encoding);
        options.read.table.sheet.clone_from(&self.sheet);
        options.read.table.columns.clone_from(&self.column);
        if let Some(path) = &self.break_lines {
            options.read.break_lines = chainage::load_break_lines(path)?;
        }
        if let Some(path) = &self.headings {
            options.read.table.words = chainage::load_headings(path)?;
        }
        Ok(options)
    }

    pub(crate) fn read(
        &self,
        file: &Path,
        registry: &Registry,
        report: &mut Report,
    ) -> Result<Document> {
        read_to_examine(file, self.options()?, registry, report)
    }
}

/// Reads a document that will not be written, so that what only its format can say is no loss.
pub(crate) fn read_to_examine(
    file: &Path,
    mut options: Options,
    registry: &Registry,
    report: &mut Report,
) -> Result<Document> {
    options.read.native = chainage::NativeMode::Unreported;
    with_origin(file, |origin| registry.read(origin, &options, report))
}

/// `-` is the standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn with_origin<T>(path: &Path, read: impl FnOnce(Origin<'_>) -> T) -> T {
    if is_standard(path) {
        read(Origin::Stream(&mut std::io::stdin()))
    } else {
        read(Origin::Path(path))
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  chainage convert line.xml -o line.ifc --source-crs EPSG:2056+5728
  chainage convert line.ifc -o line.geojson --target-crs native
  chainage convert line.geojson -o - --to landxml --strict
  chainage convert line.xml terrain.xml signals.csv --merge -o model.ifc --verify
  chainage convert models/ -o layers/ --to gpkg --update")]
pub(crate) struct Convert {
    /// The files or folders to read, or - for the standard input
    #[arg(required = true)]
    pub(crate) input: Vec<PathBuf>,
    /// Put all inputs into one output
    #[arg(long)]
    pub(crate) merge: bool,
    /// Replace lines by the designs that fit them within --tolerance [default there: 0.01]
    #[arg(long)]
    pub(crate) fit: bool,
    /// Add a referent at every whole multiple of this station, and at every joint of the plan
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    referents: Option<f64>,
    /// Give each element without a body a stand-in that shows which way it faces
    #[arg(long)]
    markers: bool,
    /// Add the ground profile of each alignment on each surface
    #[arg(long)]
    ground: bool,
    /// Read the output back and compare it with the input; exits with 1 if they differ
    #[arg(long)]
    verify: bool,
    /// In a batch, leave outputs that are newer than their inputs, and replace the others
    #[arg(long)]
    pub(crate) update: bool,
    /// How many threads to use, and files to convert at a time [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) jobs: Option<u16>,
    /// The file to write, the folder for a batch, or - for the standard output
    #[arg(short, long)]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// The output's format, in place of what its extension says
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// The CRS to write in; `native` keeps the source's map coordinates
    #[arg(long, value_name = "CRS")]
    target_crs: Option<TargetCrs>,
    /// How far a polyline may lie from its curve [default: 0.001 for alignments, 0.01 for
    /// footprints]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// The unit of lengths: m, ft or usft [default: the CRS's, or else the source's]
    #[arg(long, value_parser = unit)]
    units: Option<LengthUnit>,
    /// What stands for an element in a GIS: footprint, point or mesh [default: footprint]
    #[arg(long)]
    shape: Option<ShapeMode>,
    /// Write only these GIS layers: kinds, classes, disciplines or layer names
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    layers: Vec<String>,
    /// Compress glTF and 3D Tiles without loss, by EXT_meshopt_compression
    #[arg(long)]
    compress: bool,
    /// What the IRIs in ifcOWL start with [default: https://example.org/ifc/]
    #[arg(long, value_name = "IRI")]
    base_iri: Option<String>,
    /// Also write the report to this file, as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// Fail, and write nothing, if anything would be left out or approximated
    #[arg(long)]
    strict: bool,
    /// Replace the output if it exists
    #[arg(long)]
    overwrite: bool,
}

impl Convert {
    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = self.reading.options()?;
        options.to = self.to.clone();
        options.strict = self.strict;
        options.overwrite = self.overwrite;
        options.write.target_crs = self.target_crs.clone().unwrap_or_default();
        options.fit = self.fit;
        options.referents = self.referents;
        options.markers = self.markers;
        options.ground = self.ground;
        options.verify = self.verify;
        options.write.shape = self.shape.unwrap_or_default();
        options.write.is_shape_chosen = self.shape.is_some();
        options.write.layers = self.layers.clone();
        options.write.tolerance = self.tolerance;
        options.write.units = self.units;
        options.write.compress = self.compress;
        options.write.base_iri.clone_from(&self.base_iri);
        Ok(options)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  chainage build line.xml --template ballasted-track -o line.ifc
  chainage build line.xml --template ballasted-track --template bored-tunnel --ranges sections.csv -o line.ifc")]
pub(crate) struct Build {
    #[command(flatten)]
    pub(crate) convert: Convert,
    /// A built-in template or a TOML file; see `chainage templates`
    #[arg(long, required = true, value_name = "NAME|FILE")]
    template: Vec<PathBuf>,
    /// A table with the columns from and to. Its column template says what is built there, and its
    /// others set parameters
    #[arg(long, value_name = "TABLE")]
    ranges: Option<PathBuf>,
    /// The alignment's name or id [default: all]
    #[arg(long, value_name = "NAME")]
    alignment: Option<String>,
}

impl Build {
    pub(crate) fn options(&self) -> Result<Options> {
        let inputs: Vec<&Path> = self
            .template
            .iter()
            .chain(&self.ranges)
            .map(PathBuf::as_path)
            .collect();
        refuse_input(&self.convert.output, &inputs)?;
        let mut build = chainage::Build::default();
        build.templates = self
            .template
            .iter()
            .map(chainage::load_template)
            .collect::<Result<_>>()?;
        build.ranges.clone_from(&self.ranges);
        build.alignment.clone_from(&self.alignment);
        let mut options = self.convert.options()?;
        options.build = Some(build);
        Ok(options)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  chainage check line.xml
  chainage check model.ifc survey.csv --clearance gauge.toml -o findings.gpkg")]
pub(crate) struct Check {
    /// The files to read as one, or - for the standard input
    #[arg(required = true)]
    pub(crate) file: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// A TOML file or a DXF with the outline that must stay free along each track. `example` is one
    /// that is no national gauge
    #[arg(long, value_name = "NAME|FILE")]
    pub(crate) clearance: Option<PathBuf>,
    /// The name or id of the alignment to sweep it along [default: all]
    #[arg(long, value_name = "NAME", requires = "clearance")]
    pub(crate) alignment: Option<String>,
    #[command(flatten)]
    pub(crate) layer: LayerOutput,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct LayerOutput {
    /// Write what is found as a layer to look at, in the format of this file's extension
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The format of that file, in place of what its extension says
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub(crate) to: Option<String>,
    /// Replace that file if it exists
    #[arg(long, requires = "output")]
    pub(crate) overwrite: bool,
}

#[derive(Args)]
pub(crate) struct Info {
    /// The file to read, or - for the standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
#[command(after_help = "Examples:
  chainage sample line.xml --every 20
  chainage sample line.ifc --alignment 'Track 1' --station 12+400,13+050.5")]
pub(crate) struct Sample {
    /// The file to read, or - for the standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// The alignment's name or id [default: all]
    #[arg(long, value_name = "NAME")]
    pub(crate) alignment: Option<String>,
    #[command(flatten)]
    pub(crate) places: Places,
    #[command(flatten)]
    pub(crate) table: TableOutput,
    /// The unit of lengths, both given and printed: m, ft or usft [default: the CRS's, or else the
    /// source's]
    #[arg(long, value_parser = unit)]
    pub(crate) units: Option<LengthUnit>,
}

#[derive(Args)]
pub(crate) struct TableOutput {
    /// The .csv or .xlsx file to write [default: CSV on the standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "output")]
    overwrite: bool,
}

impl TableOutput {
    /// Prints the CSV that `write` gives, or saves it under this sheet `name`. It never replaces
    /// one of the `inputs`.
    pub(crate) fn deliver(
        &self,
        name: &str,
        unit: LengthUnit,
        inputs: &[&Path],
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let Some(path) = self.output.as_ref().filter(|path| !is_standard(path)) else {
            return write(&mut std::io::stdout().lock());
        };
        refuse_input(path, inputs)?;
        let mut table = Vec::new();
        write(&mut table)?;
        chainage::save_table(&table, name, unit, path, self.overwrite)
    }
}

pub(crate) fn refuse_input(output: &Path, inputs: &[&Path]) -> Result<()> {
    let is_output = |path: &&Path| {
        path.canonicalize()
            .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    };
    if inputs.iter().any(is_output) {
        let error = Error::new(
            ErrorKind::Usage,
            "this is an input, and an output never replaces one",
        );
        return Err(error.in_file(output.display()));
    }
    Ok(())
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Places {
    /// In steps of this length, and at the end
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub(crate) every: Option<f64>,
    /// At these distances from the start
    #[arg(
        long,
        value_name = "D,D,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub(crate) at: Vec<f64>,
    /// At these stations, written as 5430.0 or 5+430.0
    #[arg(
        long,
        value_name = "S,S,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub(crate) station: Vec<Station>,
}

#[derive(Args)]
#[command(after_help = "Example:
  chainage locate line.ifc --points masts.csv > located.csv")]
pub(crate) struct Locate {
    /// The file with the alignments
    pub(crate) file: PathBuf,
    /// CSV with x,y, or any layer of points; - for the standard input
    #[arg(long, value_name = "FILE")]
    pub(crate) points: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) table: TableOutput,
    /// The alignment's name or id [default: the nearest]
    #[arg(long, value_name = "NAME")]
    pub(crate) alignment: Option<String>,
    /// The unit of lengths, both given and printed: m, ft or usft [default: the CRS's, or else the
    /// source's]
    #[arg(long, value_parser = unit)]
    pub(crate) units: Option<LengthUnit>,
}

#[derive(Args)]
#[command(after_help = "Example:
  chainage diff design.xml delivered.ifc --tolerance 0.002")]
pub(crate) struct Diff {
    /// The first file. Stations are those of its alignments
    pub(crate) first: PathBuf,
    /// The second file
    pub(crate) second: PathBuf,
    /// The largest deviation that is no difference
    #[arg(
        long,
        value_name = "METRES",
        default_value_t = 0.001,
        allow_negative_numbers = true
    )]
    pub(crate) tolerance: f64,
    #[command(flatten)]
    pub(crate) layer: LayerOutput,
    /// The CRS of a file that names none
    #[arg(long, value_name = "CRS", value_parser = chainage::crs::resolve)]
    pub(crate) source_crs: Option<Crs>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

fn unit(symbol: &str) -> std::result::Result<LengthUnit, &'static str> {
    LengthUnit::from_symbol(symbol).ok_or("use m, ft or usft")
}

fn column(choice: &str) -> std::result::Result<(String, String), &'static str> {
    let (role, heading) = choice.split_once('=').ok_or("write it as station=Km")?;
    Ok((role.trim().to_owned(), heading.to_owned()))
}
