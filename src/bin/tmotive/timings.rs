//! `tmotive timings`.

use crate::failure::{Failure, Outcome};
use crate::measure::{Entrant, check_agreement, duration, machine, measure, workloads};
use crate::output;
use plotters::prelude::*;
use std::path::PathBuf;
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, Method};

const PAPER: &str = "paper (SageMath, another machine)";
const PLACES: [&str; 3] = ["inf", "degree-1", "degree-2"];
const TIME_LIMIT: f64 = 600.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write the table
    #[arg(long, value_name = "FILE", default_value = "timings.csv")]
    csv: PathBuf,
    /// Where to write the plot
    #[arg(long, value_name = "FILE", default_value = "timings.svg")]
    svg: PathBuf,
}

struct Cell {
    place: String,
    rank: usize,
    precision: usize,
    seconds: f64,
}

/// A column of the table, and a colour of the plot.
struct Source {
    name: String,
    colour: RGBColor,
    cells: Vec<Cell>,
}

fn paper_timings() -> Option<Vec<Cell>> {
    let mut cells = Vec::new();
    for row in include_str!("../../../benches/data/paper-timings.csv").lines().skip(1) {
        let [place, rank, precision, seconds] = row.split(',').collect::<Vec<_>>()[..] else { return None };
        let place = place.into();
        cells.push(Cell {
            place,
            rank: rank.parse().ok()?,
            precision: precision.parse().ok()?,
            seconds: seconds.parse().ok()?,
        });
    }
    Some(cells)
}

/// The paper's method on each backend, and then the default.
fn entrants() -> Vec<(Entrant, Source)> {
    let source = |name: String, colour| Source { name, colour, cells: Vec::new() };
    let mut entrants = Vec::new();
    for (&backend, colour) in Backend::available().iter().zip([RGBColor(0, 90, 170), RGBColor(220, 120, 0)]) {
        entrants.push((Entrant::matrix(backend, Algorithm::Hessenberg), source(backend.to_string(), colour)));
    }
    let default = Entrant { backend: Backend::Native, method: Method::Auto, algorithm: None };
    entrants.push((default, source("default".into(), RGBColor(0, 150, 90))));
    entrants
}

pub fn run(arguments: &Arguments) -> Outcome {
    output::check_extension(&arguments.csv, "csv");
    output::check_extension(&arguments.svg, "svg");
    let paper = paper_timings().ok_or_else(|| Failure::fault("the paper's timings cannot be read"))?;
    let (entrants, mut sources): (Vec<_>, Vec<_>) = entrants().into_iter().unzip();
    output::line(machine(1))?;
    output::line("Each backend runs the paper's method. The default is the native backend with --method auto.")?;
    output::line("The paper's column is SageMath 10.3 on a Core i5-8250U, read off its plot.\n")?;
    let names: String = sources.iter().map(|source| format!("{:>10}", source.name)).collect();
    output::line(format_args!("place     rank  precision{names}     paper"))?;
    for workload in workloads("figure3") {
        let (place, rank) = workload.name["figure3/".len()..].split_once("/rank-").unwrap_or_default();
        let rank: usize = rank.parse().map_err(Failure::fault)?;
        for &precision in &workload.precisions {
            let mut results = Vec::new();
            for (&entrant, source) in entrants.iter().zip(&mut sources) {
                let result = measure(&workload, precision, entrant, 1, TIME_LIMIT)?;
                let result = result.ok_or_else(|| Failure::fault("a cell ran out of time"))?;
                source.cells.push(Cell { place: place.into(), rank, precision, seconds: result.seconds });
                results.push(result);
            }
            check_agreement(&workload.name, results.iter())?;
            let ours: String = results.iter().map(|result| format!("{:>10}", duration(result.seconds))).collect();
            let theirs =
                paper.iter().find(|cell| cell.place == place && cell.rank == rank && cell.precision == precision);
            let theirs = theirs.map_or("-".into(), |cell| duration(cell.seconds));
            output::line(format_args!("{place:8}  {rank:4}  {precision:9}{ours}{theirs:>10}"))?;
        }
    }
    sources.push(Source { name: PAPER.into(), colour: RGBColor(110, 110, 110), cells: paper });
    output::file(&arguments.csv, &table(&sources))?;
    let mut svg = String::new();
    draw(&sources, &mut svg).map_err(Failure::fault)?;
    output::file(&arguments.svg, &svg)
}

fn table(sources: &[Source]) -> String {
    let mut table = String::from("source,place,rank,precision,seconds\n");
    for source in sources {
        for Cell { place, rank, precision, seconds } in &source.cells {
            table += &format!("\"{}\",{place},{rank},{precision},{seconds:.3e}\n", source.name);
        }
    }
    table
}

/// The corners of the marker for a rank, in pixels around its point: a diamond, a triangle or a square.
fn marker(rank: usize) -> Vec<(i32, i32)> {
    match rank {
        2 => vec![(0, -4), (4, 0), (0, 4), (-4, 0)],
        3 => vec![(0, -5), (4, 3), (-4, 3)],
        _ => vec![(-3, -3), (3, -3), (3, 3), (-3, 3)],
    }
}

type Drawn = Result<(), Box<dyn std::error::Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

fn draw(sources: &[Source], svg: &mut String) -> Drawn {
    let root = SVGBackend::with_string(svg, (1140, 560)).into_drawing_area();
    root.fill(&WHITE)?;
    let body = root.margin(12, 8, 12, 16).titled("One L-series for q = 9", ("sans-serif", 20))?;
    let (panels, legend) = body.split_vertically(480);
    for (panel, place) in panels.split_evenly((1, 3)).iter().zip(PLACES) {
        draw_panel(panel, sources, place)?;
    }
    let font = || ("sans-serif", 15).into_font();
    let mut x = 80;
    for source in sources {
        legend.draw(&PathElement::new([(x, 14), (x + 24, 14)], source.colour.stroke_width(2)))?;
        legend.draw(&Text::new(source.name.as_str(), (x + 30, 8), font()))?;
        x += 56 + 7 * source.name.len() as i32;
    }
    for rank in 2..=4 {
        legend.draw(&(EmptyElement::at((x, 14)) + Polygon::new(marker(rank), BLACK.filled())))?;
        legend.draw(&Text::new(format!("rank {rank}"), (x + 10, 8), font()))?;
        x += 80;
    }
    Ok(root.present()?)
}

fn draw_panel(panel: &Area, sources: &[Source], place: &str) -> Drawn {
    let caption =
        place.strip_prefix("degree-").map_or("at ∞".into(), |degree| format!("at a place of degree {degree}"));
    let precisions = (4.0..600.0).log_scale().with_key_points(vec![5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0]);
    let mut chart = ChartBuilder::on(panel)
        .caption(caption, ("sans-serif", 16))
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(70)
        .build_cartesian_2d(precisions, (1e-6..1e4).log_scale())?;
    let seconds = |time: &f64| duration(*time * 1.000_001).replace(".00", "").replace(".0 ", " ");
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 13))
        .x_desc("precision")
        .y_desc("time")
        .x_label_formatter(&|n| format!("{n:.0}"))
        .y_labels(12)
        .y_label_formatter(&seconds)
        .draw()?;
    for source in sources {
        for rank in 2..=4 {
            let cells = source.cells.iter().filter(|cell| cell.place == place && cell.rank == rank);
            let points = cells.map(|cell| (cell.precision as f64, cell.seconds));
            chart.draw_series(LineSeries::new(points.clone(), source.colour))?;
            chart.draw_series(
                points.map(|point| EmptyElement::at(point) + Polygon::new(marker(rank), source.colour.filled())),
            )?;
        }
    }
    Ok(())
}
