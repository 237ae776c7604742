//! Which expressions of a C program may name the same memory? The grammar is Zheng and Rugina's.

use cfpq::{Grammar, Graph, Result};

const MEMORY_ALIAS: &str = "
    M -> ^deref V deref
    V -> (M? ^assign)* M? (assign M?)*";

pub fn main() -> Result<()> {
    // p = &x; q = p; r = &y;
    let program = Graph::from_iter([
        ("&x", "assign", "p"),
        ("p", "assign", "q"),
        ("&y", "assign", "r"),
        ("&x", "deref", "x"),
        ("&y", "deref", "y"),
        ("p", "deref", "*p"),
        ("q", "deref", "*q"),
        ("r", "deref", "*r"),
    ]);
    let mut aliases: Vec<_> =
        MEMORY_ALIAS.parse::<Grammar>()?.on(&program).from(["*q"]).pairs()?.collect::<Result<_>>()?;
    aliases.sort_unstable();
    aliases.iter().for_each(|(first, second)| println!("{first} may alias {second}"));
    Ok(())
}
