//! Counts the pairs of dense random graphs on the GPU, beside the processor's matrix algorithm. The arguments are sizes.

use std::error::Error;
use std::io::Cursor;
use std::time::Instant;

use cfpq::{Algorithm, Grammar, Input, LoadedGraph, Loader};
use cfpq_gpu::Gpu;
use cfpq_judge::random::Rng;

const GRAMMARS: [&str; 2] = ["S -> a S? b", "S -> a S b S | eps"];
const COLUMNS: &str = "| vertices | degree | grammar | pairs | matrix, s | gpu, s | tile | rounds | words read for a word written \
    | dispatches a round | bytes copied a round | KiB before | KiB after |";

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::shared().map_err(|error| error.to_string())?;
    let sizes = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let sizes =
        sizes.map(|size| size.parse().ok().filter(|&size| size > 0).ok_or(format!("{size} is no number of vertices")));
    let mut sizes = sizes.collect::<Result<Vec<u32>, _>>()?;
    if sizes.is_empty() {
        sizes = if gpu.is_software() { vec![2_000] } else { vec![5_000, 20_000] };
    }
    let caution = if gpu.is_software() { " It is software, so its times say nothing of a GPU." } else { "" };
    println!(
        "The adapter is {}.{caution}\n\n{COLUMNS}\n{}|",
        gpu.name(),
        "|---".repeat(COLUMNS.matches('|').count() - 1)
    );
    // A driver may finish compiling a kernel only when it is first run.
    GRAMMARS[0].parse::<Grammar>()?.on(&graph(64, 5)?).algorithm(Algorithm::Gpu).count()?;
    for size in sizes {
        for degree in [(size / 1000).max(5), (size / 100).max(10)] {
            let graph = graph(size, degree)?;
            for grammar in GRAMMARS {
                println!(
                    "| {size} | {degree} | `{}` | {} |",
                    grammar.replace('|', "\\|"),
                    cells(&gpu, &graph, grammar)?
                );
            }
        }
    }
    Ok(())
}

fn cells(gpu: &Gpu, graph: &LoadedGraph, grammar: &str) -> Result<String, Box<dyn Error>> {
    let grammar: Grammar = grammar.parse()?;
    let count = |algorithm| {
        let began = Instant::now();
        grammar.on(graph).algorithm(algorithm).count().map(|pairs| (pairs, began.elapsed().as_secs_f64()))
    };
    let ((pairs, on_host), (own_pairs, on_gpu)) = (count(Algorithm::Matrix)?, count(Algorithm::Gpu)?);
    if own_pairs != pairs {
        return Err(format!("the GPU counts {own_pairs} pairs, and the processor {pairs}").into());
    }
    let traffic = gpu.traffic();
    let a_round = |total: usize| total as f64 / traffic.rounds as f64;
    Ok(format!(
        "{pairs} | {on_host:.3} | {on_gpu:.3} | {} | {} | {:.1} | {:.0} | {:.0} | {} | {}",
        traffic.tile_rows,
        traffic.rounds,
        traffic.words_read as f64 / traffic.words_written as f64,
        a_round(traffic.dispatches),
        a_round(traffic.bytes_of_changes),
        traffic.bytes_uploaded >> 10,
        traffic.bytes_downloaded >> 10,
    ))
}

fn graph(size: u32, degree: u32) -> cfpq::Result<LoadedGraph> {
    let rng = &mut Rng::with_seed(size.into());
    let edge = |tail| format!("{tail} {} {}\n", rng.u32(..size), if rng.bool() { 'a' } else { 'b' });
    let edges = String::from_iter((0..size).flat_map(|tail| std::iter::repeat_n(tail, degree as usize)).map(edge));
    Loader::new().columns("tail,head,label").graph(Input::stream("the random graph", Cursor::new(edges)))
}
