//! The Rust of docs/library.md in 0.1.0.

use cfpq::{Graph, Result, incoming, outgoing, recursive};

pub fn main() -> Result<()> {
    let tree = Graph::from_iter([("lion", "is_a", "cat"), ("tiger", "is_a", "cat"), ("cat", "is_a", "beast")]);

    // Up n steps and down n steps. The value of a match is its n.
    let (up, down) = (outgoing(|&edge| edge == "is_a"), incoming(|&edge| edge == "is_a"));
    let cousins = recursive(|cousins| cousins.optional().between(&up, &down).map(|n| n.unwrap_or(0) + 1));

    let heights: Vec<u32> = cousins.on(&tree).from(["lion"]).to(["tiger"]).values()?.collect::<Result<_>>()?;
    assert_eq!(heights, [1, 2]);
    Ok(())
}
