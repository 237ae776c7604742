//! Combinators beside text, and parsing at growing lengths.

use std::time::Instant;

use cfpq::{Grammar, Graph, Query, Result, incoming, outgoing, recursive};

fn main() -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let tree = Graph::from_iter((1..200_000u32).map(|child| (child, "up", rng.u32(..child))));
    let (up, down) = (outgoing(|&edge| edge == "up"), incoming(|&edge| edge == "up"));
    let combinators = recursive(|inner| inner.optional().between(&down, &up).map(drop));
    let text: Grammar = "S -> ^up S? up".parse()?;
    let (with_combinators, with_text) =
        (best(|| Ok(combinators.on(&tree).pairs()?.count()))?, best(|| Ok(text.on(&tree).pairs()?.count()))?);
    assert_eq!(with_combinators.1, with_text.1);
    println!("| query | combinators, s | text, s | ratio | target |\n|---|---|---|---|---|");
    let (left, right) = (with_combinators.0, with_text.0);
    println!("| same generation, a tree of 200,000 | {left:.3} | {right:.3} | {:.2} | 1.2 |\n", left / right);

    println!("| tokens | recognising, µs a token | with actions, µs a token |\n|---|---|---|");
    let sum = expression();
    for terms in [1_250, 12_500, 125_000] {
        let tokens: Vec<char> = format!("{}0", "2*(1+3)+".repeat(terms)).chars().collect();
        let search = || sum.on(&tokens[..]).from([0]).to([tokens.len()]);
        let (recognising, valuing) =
            (best(|| Ok(search().pairs()?.count()))?, best(|| search().values()?.next().unwrap_or(Ok(0)))?);
        assert_eq!((recognising.1, valuing.1), (1, 8 * terms));
        let [recognising, valuing] = [recognising.0, valuing.0].map(|seconds| 1e6 * seconds / tokens.len() as f64);
        println!("| {} | {recognising:.2} | {valuing:.2} |", tokens.len());
    }
    Ok(())
}

fn expression() -> Query<usize, char, usize> {
    let symbol = |wanted| outgoing(move |&token: &char| token == wanted);
    let digit = outgoing(char::is_ascii_digit).map(|digit| digit as usize - '0' as usize);
    recursive(|sum| {
        let factor = digit.or(&sum.between(&symbol('('), &symbol(')')));
        let product = recursive(|product| {
            product.then(&symbol('*')).then(&factor).map(|((left, _), right)| left * right).or(&factor)
        });
        sum.then(&symbol('+')).then(&product).map(|((left, _), right)| left + right).or(&product)
    })
}

/// The least seconds of three runs, and the result.
fn best(run: impl Fn() -> Result<usize>) -> Result<(f64, usize)> {
    (0..3).try_fold((f64::MAX, 0), |best, _| {
        let began = Instant::now();
        run().map(|result| (best.0.min(began.elapsed().as_secs_f64()), result))
    })
}
