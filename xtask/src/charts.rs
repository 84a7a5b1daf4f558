//! The SVG charts of docs/performance.md.

use std::ops::Range;

use anyhow::{Context, Result};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::report::Table;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// A column's heading, its name in the legend, and its colour.
type Series = (&'static str, &'static str, RGBColor);

const FONT: (&str, u32) = ("sans-serif", 17);
const GRID: RGBColor = RGBColor(225, 225, 225);
const SCAN: Series = ("dense scan", "dense scan", RGBColor(120, 120, 120));
const MODE: Series = ("mode", "freqvec mode", RGBColor(0, 114, 178));
const TOP: Series = ("top_k(10)", "freqvec top_k(10)", RGBColor(213, 94, 0));
const DISTINCT: Series = ("distinct", "freqvec distinct", RGBColor(0, 158, 115));
const INSERT: Series = ("insert", "freqvec insert", RGBColor(0, 158, 115));
const STATIC: Series = ("static mode", "static structure mode", RGBColor(213, 94, 0));
const ROUND: Series = ("set + mode", "freqvec set + mode", RGBColor(86, 180, 233));
const OFFLINE: Series = ("Mo's", "Mo's set + mode", RGBColor(230, 159, 0));

/// The chart of `table`, if it has one.
pub(crate) fn draw(table: &Table) -> Result<Option<String>> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (820, 440)).into_drawing_area();
        area.fill(&WHITE)?;
        match table.id.as_str() {
            "sizes" => {
                lines(&area, table, "elements in the sequence", &[SCAN, MODE, INSERT], true)?;
            }
            "length-times" => {
                lines(&area, table, "elements in the range", &[SCAN, MODE, TOP, DISTINCT], false)?;
            }
            "rivals" => bars(&area, table, &[SCAN, STATIC, MODE, OFFLINE, ROUND])?,
            _ => return Ok(None),
        }
        area.present()?;
    }
    Ok(Some(svg))
}

/// Times against the rows' names, both on logarithmic axes.
fn lines(area: &Area<'_>, table: &Table, x_name: &str, series: &[Series], fit: bool) -> Result<()> {
    let xs = table.rows.iter().map(|row| row.0.parse()).collect::<Result<Vec<f64>, _>>()?;
    let columns = columns(table, series)?;
    let mut chart = frame(area).build_cartesian_2d(
        extent(&xs, 1.2).log_scale(),
        extent(&columns.concat(), 2.0).log_scale(),
    )?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(x_name).y_desc("microseconds").label_style(FONT).axis_desc_style(FONT);
    mesh.x_label_formatter(&plain).y_label_formatter(&plain);
    mesh.bold_line_style(GRID).light_line_style(TRANSPARENT).draw()?;
    for (&(_, name, colour), ys) in series.iter().zip(&columns) {
        let label =
            if fit { format!("{name}, n^{:.2}", exponent(&xs, ys)) } else { name.to_owned() };
        let line = LineSeries::new(
            xs.iter().copied().zip(ys.iter().copied()),
            colour.filled().stroke_width(2),
        );
        chart.draw_series(line.point_size(3))?.label(label).legend(move |at| swatch(at, colour));
    }
    let mut legend = chart.configure_series_labels();
    Ok(legend
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(FONT)
        .background_style(WHITE)
        .draw()?)
}

/// A group of bars a row, on a logarithmic axis.
fn bars(area: &Area<'_>, table: &Table, series: &[Series]) -> Result<()> {
    let columns = columns(table, series)?;
    let groups = table.rows.len() as f64;
    let heights = extent(&columns.concat(), 2.0);
    let floor = heights.start;
    // The space to the right of the last group is for the legend.
    let mut chart =
        frame(area).build_cartesian_2d(-0.5..groups * 1.45 - 0.5, heights.log_scale())?;
    let name =
        |x: &f64| table.rows.get(x.round() as usize).map_or_else(String::new, |row| row.0.clone());
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("shape").y_desc("microseconds").label_style(FONT).axis_desc_style(FONT);
    mesh.x_labels(2 * table.rows.len()).x_label_formatter(&name).y_label_formatter(&plain);
    mesh.axis_style(TRANSPARENT);
    mesh.disable_x_mesh().bold_line_style(GRID).light_line_style(TRANSPARENT).draw()?;
    let width = 0.8 / series.len() as f64;
    for (place, (&(_, name, colour), heights)) in series.iter().zip(&columns).enumerate() {
        let bars = heights.iter().enumerate().map(|(group, &height)| {
            let left = group as f64 - 0.4 + place as f64 * width;
            Rectangle::new([(left, floor), (left + width, height)], colour.filled())
        });
        chart.draw_series(bars)?.label(name).legend(move |at| swatch(at, colour));
    }
    let mut legend = chart.configure_series_labels();
    Ok(legend
        .position(SeriesLabelPosition::UpperRight)
        .label_font(FONT)
        .background_style(WHITE)
        .draw()?)
}

fn frame<'a, 'b, 'c>(area: &'a Area<'c>) -> ChartBuilder<'a, 'b, SVGBackend<'c>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(12).margin_right(30).x_label_area_size(48).y_label_area_size(72);
    builder
}

fn columns(table: &Table, series: &[Series]) -> Result<Vec<Vec<f64>>> {
    let column = |&(heading, ..): &Series| {
        table
            .column(heading)
            .with_context(|| format!("table {:?} has no column {heading:?}", table.id))
    };
    series.iter().map(column).collect()
}

fn swatch((x, y): (i32, i32), colour: RGBColor) -> Rectangle<(i32, i32)> {
    Rectangle::new([(x, y - 5), (x + 18, y + 5)], colour.filled())
}

fn extent(values: &[f64], margin: f64) -> Range<f64> {
    let fold = |start, pick| values.iter().copied().fold(start, pick);
    fold(f64::INFINITY, f64::min as fn(_, _) -> _) / margin..fold(0.0, f64::max) * margin
}

fn plain(value: &f64) -> String {
    match *value {
        value if value >= 1e6 => format!("{}M", value / 1e6),
        value if value >= 1e3 => format!("{}k", value / 1e3),
        value => format!("{}", value as f32),
    }
}

/// The least-squares slope of log y against log x.
fn exponent(xs: &[f64], ys: &[f64]) -> f64 {
    let centre = crate::report::geometric_mean(xs).ln();
    let moment = |values: &[f64]| {
        xs.iter().zip(values).map(|(x, v)| (x.ln() - centre) * v.ln()).sum::<f64>()
    };
    moment(ys) / moment(xs)
}

#[test]
fn the_exponent_of_a_power_law_is_its_power() {
    assert!((exponent(&[1.0, 8.0, 27.0], &[5.0, 20.0, 45.0]) - 2.0 / 3.0).abs() < 1e-9);
}
