//! The README's question, as a user of the library asks it.

use cfpq::{Grammar, Loader, Result};

fn main() -> Result<()> {
    let graph = Loader::new().graph("taxa.csv")?;
    for pair in "S -> IS_A S? ^IS_A".parse::<Grammar>()?.on(&graph).from([graph.vertex("lion")?]).pairs()? {
        println!("{}", graph.name(pair?.1));
    }
    Ok(())
}
