//! `cargo xtask bench`. docs/performance.md describes the method.

mod aged;
mod basics;
mod batch;
mod bulk;
mod data;
mod distinct;
mod file;
mod fleet;
mod latency;
mod leading;
mod python;
mod queries;
mod queue;
mod rivals;
mod scaling;
mod stream;
mod tiered;
mod timing;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use freqvec_benches::Shape;
use indicatif::{ProgressBar, ProgressStyle};

use crate::report::{Figures, Report, Table};
use crate::say;
use data::Data;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure
    #[arg(value_enum, default_value_t = Suite::Basics)]
    suite: Suite,
    /// The number of elements [default: 1000000, or all of the file]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=100_000_000))]
    n: Option<u32>,
    /// Measure the values of this text file or table in place of the shapes; `tiered`, `fleet` and the sampler's
    /// hidden values take only its length
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// The file's column, by number from 1 or by name; 0 takes whole lines [default: the last]
    #[arg(long, requires = "file")]
    column: Option<String>,
    /// Measure this file beside the shapes, in `leading`, `distinct` and `batch`; it may be repeated. `python`
    /// races on the first, which has minutes in its first column
    #[arg(long, value_name = "PATH")]
    also: Vec<PathBuf>,
    /// Measure only this shape
    #[arg(long, value_name = "NAME", conflicts_with = "file", value_parser = parse_shape)]
    shape: Option<Shape>,
    /// Also write the results as JSON
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// Build, mode, each edit, mixed rounds and memory, beside the two scans
    Basics,
    /// The same on hard and structured shapes
    Hard,
    /// Mode, top ten and distinct on every shape, built and grown
    Leading,
    /// Distinct counts beside a direct count and a wavelet matrix, and between edits
    Distinct,
    /// The leading queries after growth, a stream or many edits, beside a fresh build
    Aged,
    /// Many ranges in one call, beside the best plain method for each list
    Batch,
    /// A series that takes new events and expires old ones, beside a plain log
    Stream,
    /// Many short series, beside a plain log for each
    Fleet,
    /// The queue beside a window of plain counts
    Queue,
    /// Growth by pushes, and bulk edits of every size
    Bulk,
    /// The other queries
    Queries,
    /// What the sampler gains and costs
    Sampler,
    /// The static structure and Mo's algorithm
    Rivals,
    /// Mode, top ten, distinct and a list of every value, against the length of the range
    Lengths,
    /// Everything against n, up to ten times --n
    Sizes,
    /// The slowest edits while growing from empty and back
    Latency,
    /// freqvec-tiered beside Vec and the tiered-vector crate
    Tiered,
    /// All of the above
    All,
    /// The Python package beside pandas, Polars and `DuckDB`; it needs Python 3.11, and is not in `all`
    Python,
}

/// What a suite measures on.
struct Subjects {
    n: usize,
    file: Option<Data>,
    also: Vec<Data>,
    shape: Option<Shape>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let limit = args.n.map(|n| n as usize);
    let file = args
        .file
        .as_deref()
        .map(|path| Data::read(path, args.column.as_deref(), limit))
        .transpose()?;
    let n = file.as_ref().map_or(limit.unwrap_or(1_000_000), |data| data.ids.len());
    let also = args.also.iter().map(|path| Data::read(path, None, None)).collect::<Result<_>>()?;
    let subjects = Subjects { n, file, also, shape: args.shape };
    if let Some(folder) = args.json.as_ref().and_then(|path| path.parent()) {
        ensure!(folder.as_os_str().is_empty() || folder.is_dir(), "no folder {}", folder.display());
    }

    let mut report = Report { machine: machine(), tables: Vec::new() };
    say!("{}\n", report.machine)?;
    for suite in
        Suite::value_variants().iter().filter(|suite| [**suite, Suite::All].contains(&args.suite))
    {
        let tables = match (suite, args.suite) {
            (Suite::Python, Suite::Python) => {
                python::tables(&subjects, args.also.first().map(PathBuf::as_path))?
            }
            _ => suite.run(&subjects),
        };
        for table in &tables {
            say!("{}", table.render())?;
        }
        report.tables.extend(tables);
    }
    let Some(path) = &args.json else { return Ok(()) };
    fs::write(path, serde_json::to_string(&report)? + "\n")
        .with_context(|| format!("cannot write {}", path.display()))
}

impl Suite {
    fn run(self, on: &Subjects) -> Vec<Table> {
        match self {
            Self::Basics => vec![basics::table("basics", on, &Shape::STANDARD, on.n)],
            Self::Hard => vec![basics::table("hard", on, &hard_shapes(), on.n)],
            Self::Leading => leading::tables(on),
            Self::Distinct => distinct::tables(on),
            Self::Aged => aged::tables(on),
            Self::Batch => batch::tables(on),
            Self::Stream => vec![stream::table(on)],
            Self::Fleet => vec![fleet::table(on.n)],
            Self::Queue => vec![queue::table(on)],
            Self::Bulk => bulk::tables(on),
            Self::Queries => vec![queries::table(on)],
            Self::Sampler => queries::sampler_tables(on),
            Self::Rivals => vec![rivals::table(on)],
            Self::Lengths => scaling::length_tables(on),
            Self::Sizes => scaling::size_tables(on),
            Self::Latency => latency::tables(on),
            Self::Tiered => vec![tiered::table(on.n)],
            Self::All | Self::Python => Vec::new(),
        }
    }
}

impl Subjects {
    /// Measures `n` elements of each of `shapes`, or of what the user chose in their place.
    fn each<R>(
        &self,
        shapes: &[Shape],
        n: usize,
        measure: impl Fn(&Data) -> R,
    ) -> Vec<(String, R)> {
        self.each_of_len(shapes, n, n, measure)
    }

    /// The same, going on with each shape until there are `len` elements.
    fn each_of_len<R>(
        &self,
        shapes: &[Shape],
        n: usize,
        len: usize,
        measure: impl Fn(&Data) -> R,
    ) -> Vec<(String, R)> {
        let shapes = if self.shape.is_some() { self.shape.as_slice() } else { shapes };
        let style =
            ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}").expect("a valid template");
        let count = if self.file.is_some() { 1 } else { shapes.len() };
        let progress = ProgressBar::new(count as u64).with_style(style);
        let results = shapes[..count].iter().map(|&shape| {
            let data =
                self.file.as_ref().map_or_else(|| Data::of(shape, n, len), |file| file.prefix(len));
            progress.set_message(data.name.clone());
            let result = measure(&data);
            progress.inc(1);
            (data.name, result)
        });
        let results = results.collect();
        progress.finish_and_clear();
        results
    }

    fn table(&self, id: &str, what: &str, measure: impl Fn(&Data) -> Figures) -> Table {
        let rows = self.each(&Shape::STANDARD, self.n, measure);
        Table::new(id, format!("{what}, n = {}", self.n), "shape", rows)
    }
}

fn shapes_named<const N: usize>(names: [&str; N]) -> [Shape; N] {
    names.map(|name| Shape::named(name).expect("there is such a shape"))
}

fn hard_shapes() -> Vec<Shape> {
    [&Shape::HARD[..], &Shape::STRUCTURED].concat()
}

fn parse_shape(name: &str) -> Result<Shape, String> {
    let names = Shape::all().map(|shape| shape.name);
    Shape::named(name)
        .ok_or_else(|| format!("the shapes are {}", names.collect::<Vec<_>>().join(", ")))
}

fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info
        .lines()
        .find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let arch = std::env::consts::ARCH;
    let os = std::env::consts::OS;
    format!("{}, {cores} cores, {arch} {os}", model.unwrap_or("unknown processor"))
}
