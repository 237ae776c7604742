//! Relations whose rows are forgotten and inserted again, against a map of rows.

use std::collections::BTreeMap;

use cfpq_core::budget::Budget;
use cfpq_core::ids::{EdgeId, ValueId, VertexId};
use cfpq_core::source::relation::{Relation, Row, Shape, Trace};
use cfpq_judge::random::Rng;

const VERTICES: u32 = 40;

/// An edge's value and trace follow from its target, so that a column out of step shows.
fn with_row<T>(shape: Shape, targets: &[u32], work: impl FnOnce(Row<'_>) -> T) -> T {
    let values = Vec::from_iter(targets.iter().flat_map(|&target| vec![ValueId(target); shape.arity]));
    let traces = targets.iter().map(|&target| Trace { edge: EdgeId(target.into()), backward: false });
    let traces = Vec::from_iter(traces.filter(|_| shape.traced));
    let targets = Vec::from_iter(targets.iter().copied().map(VertexId));
    work(Row { targets: &targets, values: &values, traces: &traces, carried: None })
}

fn check(relation: &Relation, rows: &BTreeMap<u32, Option<Vec<u32>>>, was_whole: bool) {
    for (&source, expected) in rows {
        let row = relation.row(VertexId(source));
        assert_eq!(row.is_some(), expected.is_some());
        assert_eq!(relation.has_no_edges(VertexId(source)), expected.as_ref().is_some_and(Vec::is_empty));
        if let (Some(row), Some(expected)) = (row, expected) {
            with_row(relation.shape(), expected, |expected| {
                assert_eq!((row.targets, row.values, row.traces), (expected.targets, expected.values, expected.traces));
            });
        }
    }
    let mut visited = 0;
    relation.for_each_row(|_, row| visited += row.targets.len());
    let edges = rows.values().flatten().map(Vec::len).sum();
    assert_eq!((visited, relation.edge_count()), (edges, edges));
    let gaps = Vec::from_iter(rows.iter().filter(|row| was_whole && row.1.is_none()).map(|row| VertexId(*row.0)));
    assert_eq!((relation.is_whole(), relation.gaps()), (was_whole && gaps.is_empty(), gaps));
}

#[test]
fn rows_are_the_last_inserted_and_memory_stays_flat() {
    let traced = Shape { arity: 2, traced: true };
    // The spacing of the sources, and the most edges in a first row, give each kind of index.
    let kinds = [(Shape::default(), 1, 1), (Shape::default(), 1, 3), (traced, 1, 3), (traced, 1000, 3)];
    for (seed, (shape, spacing, degree)) in (0..).zip(kinds) {
        for was_whole in [false, true] {
            let (mut rng, budget) = (Rng::with_seed(seed), Budget::unlimited());
            let first = |at: u32| Vec::from_iter((at..at + degree).filter(|_| at < VERTICES / 2 && at % 7 != 3));
            let mut rows = BTreeMap::from_iter((0..VERTICES).map(|at| (at * spacing, was_whole.then(|| first(at)))));
            let edges = rows.iter().flat_map(|(&at, row)| row.iter().flatten().map(move |&to| (VertexId(at), to)));
            let (sources, targets): (Vec<_>, Vec<_>) = edges.unzip();
            let mut relation = match was_whole {
                true => with_row(shape, &targets, |edges| Relation::whole(shape, &sources, edges, &budget)).unwrap(),
                false => Relation::partial(shape, &budget),
            };
            for step in 0..20_000 {
                let source = rng.u32(..VERTICES) * spacing;
                let row = rng.u32(..50).checked_sub(1).map(|from| Vec::from_iter(from..from + rng.u32(..6)));
                match &row {
                    Some(row) => with_row(shape, row, |row| relation.replace_row(VertexId(source), row)).unwrap(),
                    None => relation.forget_row(VertexId(source)).unwrap(),
                }
                rows.insert(source, row);
                if step % 50 == 0 {
                    relation = relation.copy(&budget).unwrap();
                    check(&relation, &rows, was_whole);
                }
            }
            assert!(budget.peak() < 64 << 10, "{} bytes", budget.peak());
            drop(relation);
            assert_eq!(budget.used(), 0);
        }
    }
}
