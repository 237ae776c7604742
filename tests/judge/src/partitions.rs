//! Runs the engine on a graph in partitions, the way a cluster does, and checks the rules of the exchange.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_core::Result;
use cfpq_core::budget::Budget;
use cfpq_core::ids::VertexId;
use cfpq_core::output::partition::{Key, Numbering, Parcel, Placement, Round, stored_ends};
use cfpq_core::rsm::value::Interner;
use cfpq_core::solve::{Query, Run, Turn, drive};

use crate::engine::{Serving, Store, Supply};
use crate::graph::Graph;
use crate::random::Rng;
use crate::{Ends, Pairs};

type Facts = BTreeMap<Key, Vec<u8>>;

pub struct Cluster<'a> {
    pub query: &'a Query,
    pub graph: &'a Graph,
    pub placement: Placement,
    pub is_backward: bool,
}

/// What one partition's round gives.
#[derive(Default)]
struct Sent {
    facts: Facts,
    mail: Vec<(u32, Vec<u8>)>,
}

impl Cluster<'_> {
    /// Runs every round twice, on mail in another order and with rows that come another way. It stores the facts of one
    /// attempt and delivers the mail of the other, as may happen when a machine is lost.
    pub fn pairs(&self, seeds: &BTreeSet<u32>, rng: &mut Rng) -> Result<Pairs> {
        let count = self.placement.count as usize;
        let (mut stored, mut mail) = (vec![Facts::new(); count], vec![Vec::new(); count]);
        let mut unsown = Vec::from_iter(seeds.iter().copied());
        while !unsown.is_empty() || mail.iter().any(|parcels| !parcels.is_empty()) {
            let received = std::mem::replace(&mut mail, vec![Vec::new(); count]);
            for ((own, stored), mut received) in (0..).zip(&mut stored).zip(received) {
                let seeds = Vec::from_iter(unsown.extract_if(.., |seed| self.placement.owner((*seed).into()) == own));
                let first = self.round(own, &seeds, &received, stored, Supply::Rows)?;
                rng.shuffle(&mut received);
                let second = self.round(own, &seeds, &received, stored, Supply::RowsThenWhole)?;
                let (kept, delivered) = if rng.bool() { (first, second) } else { (second, first) };
                kept.facts.into_iter().for_each(|(key, facts)| stored.entry(key).or_default().extend(facts));
                delivered.mail.into_iter().for_each(|(to, parcel)| mail[to as usize].push(parcel));
            }
        }
        let mut pairs = Pairs::new();
        for &seed in seeds {
            let facts = stored[self.placement.owner(seed.into()) as usize].get(&seed.into());
            for end in facts.into_iter().flat_map(|facts| stored_ends(facts)).map(|end| end as u32) {
                assert!(pairs.insert(if self.is_backward { (end, seed) } else { (seed, end) }), "a pair came twice");
            }
        }
        Ok(pairs)
    }

    fn round(&self, own: u32, seeds: &[u32], mail: &[Vec<u8>], stored: &Facts, supply: Supply) -> Result<Sent> {
        let (mut store, seeds, budget) = (Store::new(self.graph), Some(seeds.to_vec()), Budget::unlimited());
        let ends = if self.is_backward { Ends { from: None, to: seeds } } else { Ends { from: seeds, to: None } };
        let mut round = Round::new(self.query, store.ends(&ends), self.placement, own, &budget)?;
        mail.iter().try_for_each(|parcel| round.receive(parcel, &mut store))?;
        let relations = crate::engine::no_rows(round.terminals());
        let mut serving = Serving { store: &mut store, relations, supply, requests: 0 };
        loop {
            round.meet(serving.store)?;
            match drive(&mut round, &mut serving, |_| false)? {
                Turn::Rows => {
                    for key in Vec::from_iter(round.wanted(serving.store)) {
                        round.restore(key, stored.get(&key).map_or(&[], |facts| facts), serving.store)?;
                    }
                }
                Turn::Done => break,
                Turn::Need | Turn::Paused => {
                    let mut read = round.needs().rows().iter().map(|row| serving.store.node(row.1));
                    assert!(read.all(|node| self.placement.owner(node) == own), "it read another partition's row");
                }
            }
        }
        let mut sent = Sent::default();
        round.send(&mut store, |parcel| {
            match parcel {
                Parcel::Facts(key, facts) => {
                    assert!(sent.facts.last_key_value().is_none_or(|last| *last.0 < key), "keys are out of order");
                    sent.facts.insert(key, facts.to_vec());
                }
                Parcel::Mail(to, parcel) => sent.mail.push((to, parcel.to_vec())),
            }
            Ok(())
        })?;
        Ok(sent)
    }
}

impl Numbering for Store<'_> {
    fn vertex_count(&self) -> usize {
        self.ids.vertices.len()
    }

    fn node(&self, vertex: VertexId) -> i64 {
        self.ids.vertices[vertex.index()].into()
    }

    fn vertex(&mut self, node: i64) -> Result<VertexId> {
        Ok(self.ids.id(node as u32))
    }

    fn values(&mut self) -> &mut Interner {
        &mut self.values
    }
}
