//! The fixpoint behind liveness and look-ahead: sets of up to 64 things that flow between states.

/// The members `passes` of one set belong in another too.
pub struct Flow {
    pub from: u32,
    pub to: u32,
    pub passes: u64,
}

/// The least fixpoint above `sets`. A set grows at most 64 times, so the work is linear.
pub fn propagate(mut sets: Vec<u64>, flows: impl Iterator<Item = Flow>) -> Vec<u64> {
    let mut grown = Vec::from_iter((0..).zip(&sets).filter_map(|(at, &set)| (set != 0).then_some(at)));
    let mut flows = if grown.is_empty() { return sets } else { Vec::from_iter(flows) };
    flows.sort_unstable_by_key(|flow| flow.from);
    while let Some(from) = grown.pop() {
        for flow in flows[flows.partition_point(|flow| flow.from < from)..].iter().take_while(|flow| flow.from == from)
        {
            let gained = sets[from as usize] & flow.passes & !sets[flow.to as usize];
            sets[flow.to as usize] |= gained;
            grown.extend((gained != 0).then_some(flow.to));
        }
    }
    sets
}
