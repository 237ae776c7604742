//! The standing queries as dataflows, with the rules of `../ascent/rules.rs`.
//!
//! Times and differences have 32 bits, and the joins on a recursive relation share one arrangement of it.

use cfpq_peers::{Index, Numbering, Vertex};
use differential_dataflow::VecCollection;
use differential_dataflow::operators::iterate::VecVariable;
use timely::order::Product;

pub type Time = u32;
pub type Diff = i32;
/// Label, tail, head and index.
pub type Row = (u32, Vertex, Vertex, Index);
pub type Query = for<'s> fn(&mut Edges<'s, '_>) -> Relation<'s, Pair>;

type Pair = (Vertex, Vertex);
type Relation<'s, D> = VecCollection<'s, Time, D, Diff>;

const NEXT_ROUND: Product<Time, Time> = Product { outer: 0, inner: 1 };

pub fn named(query: &str) -> Option<Query> {
    Some(match query {
        "g2" => g2,
        "value-flow" => value_flow,
        "field-alias" => field_alias,
        _ => return None,
    })
}

/// S -> ^subClassOf S subClassOf | subClassOf
fn g2<'s>(edges: &mut Edges<'s, '_>) -> Relation<'s, Pair> {
    let class = edges.plain("subClassOf");
    let (outer, by_tail) = (class.scope(), class.clone().arrange_by_key());
    outer.iterative::<Time, _, _>(|inner| {
        let by_tail = by_tail.enter(inner);
        let (variable, s) = VecVariable::<_, Pair, Diff>::new(inner, NEXT_ROUND);
        let next = s
            .join_core(by_tail.clone(), |_u, &w, &x| Some((w, x)))
            .join_core(by_tail, |_w, &x, &y| Some((x, y)))
            .concat(class.enter(inner))
            .distinct_core::<Diff>();
        variable.set(next.clone());
        next.leave(outer)
    })
}

/// A -> (a | call_{i} A ret_{i})*. A pair is held as (second, first), since both joins are on its second vertex.
fn value_flow<'s>(edges: &mut Edges<'s, '_>) -> Relation<'s, Pair> {
    let (a, loops) = (edges.plain("a"), edges.loops());
    let ret = edges.indexed("ret").map(|(w, y, i)| (w, (y, i))).arrange_by_key();
    let call = edges.indexed("call").map(|(x, u, i)| ((u, i), x)).arrange_by_key();
    let outer = a.scope();
    outer.iterative::<Time, _, _>(|inner| {
        let (variable, s) = VecVariable::<_, Pair, Diff>::new(inner, NEXT_ROUND);
        let s = s.arrange_by_key();
        let step = s
            .clone()
            .join_core(ret.enter(inner), |_w, &u, &(y, i)| Some(((u, i), y)))
            .join_core(call.enter(inner), |_, &y, &x| Some((x, y)))
            .concat(a.enter(inner))
            .distinct_core::<Diff>();
        let next = s
            .join_core(step.arrange_by_key(), |_y, &x, &z| Some((z, x)))
            .concat(loops.enter(inner))
            .distinct_core::<Diff>();
        variable.set(next.clone());
        next.leave(outer)
    })
}

/// V -> (M? ^a)* (M | ^f_{i} V f_{i})? (a M?)*; M -> ^d V d. V is extended at one end, and mirrored.
fn field_alias<'s>(edges: &mut Edges<'s, '_>) -> Relation<'s, Pair> {
    let (a, f, loops) = (edges.plain("a"), edges.indexed("f"), edges.loops());
    let a_by_head = a.clone().map(|(x, y)| (y, x)).arrange_by_key();
    let d = edges.plain("d").arrange_by_key();
    let f_by_tail = f.clone().map(|(u, x, i)| (u, (x, i))).arrange_by_key();
    let f_by_field = f.map(|(w, y, i)| ((w, i), y)).arrange_by_key();
    let outer = a.scope();
    outer.iterative::<Time, _, _>(|inner| {
        let d = d.enter(inner);
        let (variable, s) = VecVariable::<_, Pair, Diff>::new(inner, NEXT_ROUND);
        let s = s.arrange_by_key();
        let m = s.clone().join_core(d.clone(), |_u, &w, &x| Some((w, x))).join_core(d, |_w, &x, &y| Some((x, y)));
        let fields = s
            .clone()
            .join_core(f_by_tail.enter(inner), |_u, &w, &(x, i)| Some(((w, i), x)))
            .join_core(f_by_field.enter(inner), |_, &x, &y| Some((x, y)));
        let step = m
            .clone()
            .join_core(a_by_head.enter(inner), |_y, &z, &x| Some((x, z)))
            .concat(a.enter(inner))
            .distinct_core::<Diff>();
        // Only one of a pair and its mirror image goes through `distinct`.
        let next = s
            .join_core(step.arrange_by_key(), |_y, &x, &z| Some((z, x)))
            .concatenate([m, fields, loops.enter(inner)])
            .map(|(x, y)| (x.min(y), x.max(y)))
            .distinct_core::<Diff>()
            .flat_map(|(x, y)| [(x, y), (y, x)].into_iter().take(if x == y { 1 } else { 2 }));
        variable.set(next.clone());
        next.leave(outer)
    })
}

pub struct Edges<'s, 'n> {
    pub rows: Relation<'s, Row>,
    pub labels: &'n mut Numbering,
}

impl<'s> Edges<'s, '_> {
    fn indexed(&mut self, label: &str) -> Relation<'s, (Vertex, Vertex, Index)> {
        let wanted = self.labels.number(label);
        self.rows.clone().flat_map(move |(label, tail, head, index)| (label == wanted).then_some((tail, head, index)))
    }

    fn plain(&mut self, label: &str) -> Relation<'s, Pair> {
        self.indexed(label).map(|(tail, head, _)| (tail, head))
    }

    /// The empty word. A vertex exists while it has an edge.
    fn loops(&self) -> Relation<'s, Pair> {
        self.rows.clone().flat_map(|(_, tail, head, _)| [(tail, tail), (head, head)])
    }
}
