//! Which boxes call each other. Negation is *stratified*: no box may lead to one that negates it.

use std::collections::VecDeque;

use crate::ids::NIL;

/// For each box a number, the same for those that call each other and otherwise lower for the callee.
///
/// This is Tarjan's algorithm for strongly connected components.
pub fn strata(callees: &[Vec<u32>]) -> Vec<u32> {
    let [mut strata, mut visits, mut lows] = [(); 3].map(|()| vec![NIL; callees.len()]);
    let (mut open, mut visited, mut found) = (Vec::new(), 0, 0);
    for root in 0..callees.len() {
        let mut path = Vec::from_iter((visits[root] == NIL).then_some((root, 0_usize)));
        while let Some((at, next)) = path.pop() {
            if next == 0 {
                (visits[at], lows[at], visited) = (visited, visited, visited + 1);
                open.push(at);
            }
            if let Some(before) = next.checked_sub(1).map(|it| callees[at][it] as usize).filter(|&it| strata[it] == NIL)
            {
                lows[at] = lows[at].min(lows[before]);
            }
            if let Some(&callee) = callees[at].get(next) {
                path.push((at, next + 1));
                path.extend((visits[callee as usize] == NIL).then_some((callee as usize, 0)));
            } else if lows[at] == visits[at] {
                let first = open.iter().rposition(|&member| member == at).expect("it is open");
                open.drain(first..).for_each(|member| strata[member] = found);
                found += 1;
            }
        }
    }
    strata
}

/// The boxes on a shortest way of calls from `from` to `to`, with both. There must be one.
pub fn way(callees: &[Vec<u32>], from: u32, to: u32) -> Vec<u32> {
    let (mut callers, mut pending) = (vec![NIL; callees.len()], VecDeque::from([from]));
    while let Some(caller) = pending.pop_front() {
        for &callee in callees[caller as usize].iter().filter(|&&callee| callee != from) {
            if callers[callee as usize] == NIL {
                callers[callee as usize] = caller;
                pending.push_back(callee);
            }
        }
    }
    let mut way =
        Vec::from_iter(std::iter::successors(Some(to), |&at| Some(callers[at as usize]).filter(|&it| it != NIL)));
    way.reverse();
    way
}
