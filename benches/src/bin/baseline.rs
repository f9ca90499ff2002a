//! Runs a baseline on one thread, on rows of numbers from standard input, and prints its number of patterns.
//!
//! - `baseline reliable ALPHA all|maximal MAX_SIZE` reads `source target probability`.
//! - `baseline coherent MIN_SUPPORT MAX_SPREAD` reads `layer source target weight`.

use std::error::Error;

use graphlode_benches::{inputs, paper_pipeline, subset_search};
use graphlode_core::graph::UncertainGraph;
use graphlode_core::run::{Control, Kind, Sizes};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let text = std::io::read_to_string(std::io::stdin())?;
    let numbers: Vec<f64> = text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let on_one_thread = |work: &(dyn Fn() -> usize + Sync)| Control::default().supervise(1, work, || {});
    let count = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["reliable", alpha, kind, max_size] => {
            let (edges, probabilities): (Vec<_>, _) =
                numbers.chunks(3).map(|row| ([row[0] as u32, row[1] as u32], row[2])).unzip();
            let graph = UncertainGraph {
                vertices: edges.iter().flatten().max().map_or(0, |&last| last as usize + 1),
                edges,
                probabilities,
            };
            let (alpha, kind, sizes) = (
                alpha.parse()?,
                if kind == "all" { Kind::All } else { Kind::Maximal },
                Sizes::new(3, max_size.parse().ok()),
            );
            on_one_thread(&|| paper_pipeline::reliable_subgraphs(&graph, alpha, kind, sizes).len())?
        }
        ["coherent", min_support, max_spread] => {
            let layers =
                inputs::layers_of(numbers.chunks(4).map(|row| (row[0] as u32, [row[1] as u32, row[2] as u32], row[3])));
            let (min_support, max_spread) = (min_support.parse()?, max_spread.parse()?);
            on_one_thread(&|| subset_search::maximal_patterns(&layers, min_support, max_spread).len())?
        }
        _ => return Err("expected \"reliable ALPHA KIND MAX_SIZE\" or \"coherent MIN_SUPPORT MAX_SPREAD\"".into()),
    };
    println!("{count}");
    Ok(())
}
