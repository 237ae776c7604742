//! Which of the SQL strings that a program can build are well formed? They are endless, so an automaton is parsed.

use cfpq::{Graph, Query, Result, outgoing, recursive};

type Words = Query<u32, &'static str, String>;

fn word(wanted: &'static str) -> Words {
    outgoing(move |&token| token == wanted).map(str::to_owned)
}

fn words(parts: &[Words]) -> Words {
    parts[1..]
        .iter()
        .fold(parts[0].clone(), |left, right| left.then(right).map(|(left, right)| format!("{left} {right}")))
}

pub fn main() -> Result<()> {
    // sql = "SELECT name"; while (more) sql += ", name"; sql += " FROM name";
    // if (filtered) { sql += " WHERE"; if (known) sql += " name = ?"; }
    let built = Graph::from_iter([
        (0, "SELECT", 1),
        (1, "name", 2),
        (2, ",", 1),
        (2, "FROM", 3),
        (3, "name", 4),
        (4, "WHERE", 5),
        (5, "name", 6),
        (6, "=", 7),
        (7, "?", 8),
    ]);
    let columns = recursive(|columns| words(&[columns, word(","), word("name")]).or(&word("name")));
    let select = words(&[word("SELECT"), columns, word("FROM"), word("name")]);
    let statement = select.or(&words(&[select.clone(), word("WHERE"), word("name"), word("="), word("?")]));
    for last in [4, 5, 8] {
        let shortest: Vec<_> = statement.on(&built).from([0]).to([last]).values()?.take(2).collect::<Result<_>>()?;
        println!(
            "final state {last}: {}",
            if shortest.is_empty() { "never well formed".to_owned() } else { shortest.join("; ") }
        );
    }
    Ok(())
}
