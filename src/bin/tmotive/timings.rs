//! `tmotive timings`.

use crate::failure::{Failure, Outcome};
use crate::measure::{check_agreement, duration, machine, measure, workloads};
use crate::output;
use plotters::prelude::*;
use std::path::PathBuf;
use tmotive::Backend;
use tmotive::charpoly::Algorithm;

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

/// The place, the rank, the precision and the seconds.
type Cell = (String, usize, usize, f64);

pub fn run(arguments: &Arguments) -> Outcome {
    let paper =
        csv::Reader::from_reader(&include_bytes!("../../../benches/data/paper-timings.csv")[..]).into_deserialize();
    let paper: Vec<Cell> = paper.collect::<Result<_, _>>().map_err(Failure::fault)?;
    let mut sources: Vec<(String, Vec<Cell>)> =
        Backend::available().iter().map(|backend| (backend.to_string(), Vec::new())).collect();
    let names: String = sources.iter().map(|(name, _)| format!("{name:>10}")).collect();
    output::line(format_args!(
        "{}\nThe paper's column is SageMath 10.3 on a Core i5-8250U, read off its plot.\n",
        machine(1)
    ))?;
    output::line(format_args!("place     rank  precision{names}     paper"))?;
    for workload in workloads("figure3") {
        let (place, rank) = workload.name["figure3/".len()..].split_once("/rank-").unwrap_or_default();
        let rank: usize = rank.parse().map_err(Failure::fault)?;
        for &precision in &workload.precisions {
            let time = |&backend: &Backend| {
                measure(&workload, precision, (backend, Algorithm::Hessenberg), 1, TIME_LIMIT)?
                    .ok_or_else(|| Failure::fault("a cell ran out of time"))
            };
            let results = Backend::available().iter().map(time).collect::<Outcome<Vec<_>>>()?;
            check_agreement(&workload.name, results.iter())?;
            sources
                .iter_mut()
                .zip(&results)
                .for_each(|((_, cells), result)| cells.push((place.into(), rank, precision, result.seconds)));
            let ours: String = results.iter().map(|result| format!("{:>10}", duration(result.seconds))).collect();
            let theirs = paper.iter().find(|cell| (cell.0.as_str(), cell.1, cell.2) == (place, rank, precision));
            output::line(format_args!(
                "{place:8}  {rank:4}  {precision:9}{ours}{:>10}",
                theirs.map_or("-".into(), |cell| duration(cell.3))
            ))?;
        }
    }
    sources.push((PAPER.into(), paper));
    let rows = sources.iter().flat_map(|(name, cells)| {
        cells.iter().map(move |(place, rank, precision, seconds)| {
            format!("\"{name}\",{place},{rank},{precision},{seconds:.3e}\n")
        })
    });
    output::file(&arguments.csv, &format!("source,place,rank,precision,seconds\n{}", rows.collect::<String>()))?;
    let mut svg = String::new();
    draw(&sources, &mut svg).map_err(Failure::fault)?;
    output::file(&arguments.svg, &svg)
}

fn draw(sources: &[(String, Vec<Cell>)], svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let root = SVGBackend::with_string(svg, (1140, 520)).into_drawing_area();
    root.fill(&WHITE)?;
    let panels = root.titled(
        "One L-series for q = 9, by precision. The lines of a colour are ranks 2, 3 and 4, thin to thick.",
        ("sans-serif", 18),
    )?;
    for (panel, place) in panels.split_evenly((1, 3)).iter().zip(PLACES) {
        let mut chart = ChartBuilder::on(panel)
            .caption(format!("place: {place}"), ("sans-serif", 16))
            .margin(12)
            .x_label_area_size(40)
            .y_label_area_size(60)
            .build_cartesian_2d(
                (4.0..600.0).log_scale().with_key_points(vec![5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0]),
                (1e-6..1e4).log_scale(),
            )?;
        let seconds = |time: &f64| duration(*time * 1.000_001).replace(".00", "").replace(".0 ", " ");
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 13))
            .x_desc("precision")
            .x_label_formatter(&|n| format!("{n:.0}"))
            .y_labels(12)
            .y_label_formatter(&seconds)
            .draw()?;
        for ((name, cells), colour) in sources.iter().zip(
            [RGBColor(0, 90, 170), RGBColor(220, 120, 0)]
                .into_iter()
                .take(sources.len() - 1)
                .chain([RGBColor(110, 110, 110)]),
        ) {
            for rank in 2..=4 {
                let points =
                    cells.iter().filter(|cell| cell.0 == place && cell.1 == rank).map(|cell| (cell.2 as f64, cell.3));
                let line = chart.draw_series(LineSeries::new(points, colour.stroke_width(rank as u32 - 1)))?;
                if rank == 2 {
                    line.label(name)
                        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
                }
            }
        }
        if place == PLACES[0] {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperLeft)
                .label_font(("sans-serif", 14))
                .background_style(WHITE)
                .draw()?;
        }
    }
    Ok(root.present()?)
}
