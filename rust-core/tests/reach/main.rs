//! Every route through the reachability solvers, against answers that come from elsewhere.

mod cases;
mod conjunction;
mod editing;
mod kernels;
mod properties;
mod strategy;
mod watch;

use std::panic::{AssertUnwindSafe, catch_unwind};

use cfpq_core::budget::Budget;
use cfpq_core::plan::Technique;
use cfpq_core::solve::{Algorithm, Goal, Options, Query};
use cfpq_judge::engine::{self, Solved, Store, Supply};
use cfpq_judge::{Ends, Pairs};

const SUPPLIES: [Supply; 3] = [Supply::Whole, Supply::Rows, Supply::RowsThenWhole];

/// Each algorithm with all techniques and with each one off, for both goals, on one thread and on two.
fn routes() -> Vec<(Options, Supply)> {
    let mut choices = vec![(Algorithm::Auto, vec![]), (Algorithm::Gll, vec![]), (Algorithm::Matrix, vec![])];
    for &technique in engine::TECHNIQUES {
        choices.extend([(Algorithm::Gll, vec![technique]), (Algorithm::Matrix, vec![technique])]);
        // A small graph never leaves the forward search unless it is off.
        choices.push((Algorithm::Gll, vec![technique, Technique::ForwardSearch]));
    }
    choices.extend([Algorithm::Gll, Algorithm::Matrix].map(|algorithm| (algorithm, engine::TECHNIQUES.to_vec())));
    let mut routes = Vec::new();
    for (algorithm, without) in choices {
        for (goal, threads) in [(Goal::Pairs, 1), (Goal::Pairs, 2), (Goal::Count, 1), (Goal::Count, 2)] {
            let options =
                Options { goal, algorithm, threads: Some(threads), without: without.clone(), ..Options::default() };
            routes.extend(SUPPLIES.map(|supply| (options.clone(), supply)));
        }
    }
    routes
}

/// What is wrong with the answer on one route, if anything.
fn check(
    query: &Query,
    store: &mut Store,
    ends: &Ends,
    route: &(Options, Supply),
    expected: &Pairs,
) -> Result<(), String> {
    let (budget, (options, supply)) = (Budget::unlimited(), route);
    let fault = match catch_unwind(AssertUnwindSafe(|| engine::solve(query, store, ends, options, *supply, &budget))) {
        Err(_) => "it panicked".to_owned(),
        Ok(Err(error)) => error.to_string(),
        Ok(Ok(Solved { pairs, .. })) if options.goal == Goal::Pairs && pairs != *expected => {
            let some = |left: &Pairs, right| Vec::from_iter(left.difference(right).take(10).copied());
            format!("missing {:?}, wrong {:?}", some(expected, &pairs), some(&pairs, expected))
        }
        Ok(Ok(Solved { count, .. })) if count != expected.len() as u64 => {
            format!("counted {count}, not {}", expected.len())
        }
        Ok(Ok(_)) if budget.used() > 0 => format!("{} bytes are still booked", budget.used()),
        Ok(Ok(_)) => return Ok(()),
    };
    Err(format!("{fault}\nwith {options:?}, {supply:?}"))
}
