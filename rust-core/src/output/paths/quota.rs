//! Picks each pair's paths from its walks, which come in order: those that the mode allows, up to a number and its ties.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{Path, PathOptions};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::solve::chart::ROUNDING;
use crate::source::lens::{Lens, Unique};

/// A pair is put off once so many of its walks have failed, besides some for each that has passed.
const PATIENCE: usize = 32;
const FAILURES_A_PATH: usize = 8;

pub struct Quota {
    count: u64,
    has_ties: bool,
    unique: Option<Unique>,
    /// Whether a pair can have a second walk in this pass.
    is_ranked: bool,
    /// The pairs that want more.
    open: FxHashMap<[VertexId; 2], Deferred>,
    pub deferred: Vec<Deferred>,
    /// How many of the open pairs want only ties, and the greatest length of those.
    pub tying: usize,
    pub longest_tie: f64,
    /// Each element of the path that is being judged, with its position.
    elements: Vec<(u64, usize)>,
    account: Account,
}

/// A pair, and what it has had so far.
pub struct Deferred {
    pub ends: [VertexId; 2],
    /// An element that each of its failed walks has repeated.
    pub repeated: Vec<u64>,
    kept: u64,
    /// The length of the last that counted, once there are enough.
    bound: Option<f64>,
    /// Digests of its paths. Those of earlier passes come first, and are sorted.
    given: Vec<u128>,
    earlier: usize,
    failures: usize,
    account: Account,
}

pub struct Verdict {
    pub is_kept: bool,
    pub wants_more: bool,
}

impl Deferred {
    pub fn new(ends: [VertexId; 2], budget: &Budget) -> Self {
        let (repeated, given, account) = (Vec::new(), Vec::new(), budget.account());
        Self { ends, repeated, kept: 0, bound: None, given, earlier: 0, failures: 0, account }
    }
}

impl Quota {
    /// `pair` is one that an earlier pass has put off.
    pub fn new(count: u64, options: &PathOptions, is_ranked: bool, pair: Option<Deferred>, budget: &Budget) -> Self {
        let bound = pair.as_ref().and_then(|pair| pair.bound);
        let open = FxHashMap::from_iter(pair.map(|mut pair| {
            pair.given.sort_unstable();
            (pair.ends, Deferred { earlier: pair.given.len(), failures: 0, ..pair })
        }));
        Self {
            count,
            has_ties: options.ties,
            unique: options.mode.unique(),
            is_ranked,
            open,
            deferred: Vec::new(),
            tying: bound.is_some().into(),
            longest_tie: bound.unwrap_or(0.0),
            elements: Vec::new(),
            account: budget.account(),
        }
    }

    /// `weights` is the lens, if the paths have a cost.
    pub fn judge(&mut self, path: Path<'_>, weights: Option<&Lens>) -> Result<Verdict> {
        let (ends, length) = ([path.start, path.end()], weights.map_or(path.steps.len() as f64, |_| path.cost));
        let mut pair = self.open.remove(&ends).unwrap_or_else(|| Deferred::new(ends, self.account.budget()));
        self.tying -= usize::from(pair.bound.is_some());
        let done = Verdict { is_kept: false, wants_more: false };
        if pair.bound.is_some_and(|bound| length > bound * ROUNDING) {
            return Ok(done);
        }
        // Ties would have no end on a cycle of weight zero.
        let unique = self.unique.or(pair.bound.and(weights).map(|_| Unique::FreeVertices));
        let mut is_kept = false;
        if let Some(element) = unique.map(|unique| self.repeated(path, unique, weights)).transpose()?.flatten() {
            if unique == Some(Unique::Vertices) && ends[0] == ends[1] && length > 0.0 {
                return Ok(done);
            }
            pair.account.push(&mut pair.repeated, element)?;
            pair.failures += 1;
            if !self.is_ranked || pair.failures > PATIENCE + FAILURES_A_PATH * (pair.given.len() - pair.earlier) {
                return self.defer(pair).map(|()| done);
            }
        } else {
            let may_be_deferred = self.is_ranked && (self.unique.is_some() || weights.is_some());
            let digest = may_be_deferred.then(|| digest(path));
            is_kept = digest.is_none_or(|digest| pair.given[..pair.earlier].binary_search(&digest).is_err());
            pair.kept += u64::from(is_kept);
            if pair.kept >= self.count && !self.has_ties {
                return Ok(Verdict { is_kept, ..done });
            }
            digest.filter(|_| is_kept).map_or(Ok(()), |digest| pair.account.push(&mut pair.given, digest))?;
            pair.bound = pair.bound.or((pair.kept >= self.count).then_some(length));
        }
        self.tying += usize::from(pair.bound.is_some());
        self.longest_tie = self.longest_tie.max(pair.bound.unwrap_or(0.0));
        self.account.reserve_entry(&mut self.open)?;
        self.open.insert(ends, pair);
        Ok(Verdict { is_kept, wants_more: true })
    }

    /// The open pairs have had all their walks or, if the search `was_confined` to the shortest, all of those.
    pub fn end_batch(&mut self, was_confined: bool) -> Result<()> {
        (self.tying, self.longest_tie) = (0, 0.0);
        let unserved = Vec::from_iter(self.open.drain().map(|it| it.1).filter(|pair| was_confined && pair.kept == 0));
        unserved.into_iter().try_for_each(|pair| self.defer(pair))
    }

    fn defer(&mut self, mut pair: Deferred) -> Result<()> {
        pair.account.charge(2 * size_of::<Deferred>())?;
        self.deferred.push(pair);
        Ok(())
    }

    /// Of the elements that it repeats, the one that it comes to first. Without that one, all within the repeat goes too.
    fn repeated(&mut self, path: Path<'_>, unique: Unique, weights: Option<&Lens>) -> Result<Option<u64>> {
        let is_closed = unique == Unique::InnerVertices && path.start == path.end() && !path.steps.is_empty();
        self.elements.clear();
        self.account.reserve(&mut self.elements, path.steps.len() + 1)?;
        self.elements.extend((unique != Unique::Edges).then_some((path.start.0.into(), 0)));
        for (at, step) in path.steps[..path.steps.len() - usize::from(is_closed)].iter().enumerate() {
            if unique == Unique::FreeVertices && weights.is_some_and(|lens| lens.known_weight(step.edge) > 0.0) {
                if let found @ Some(_) = self.first_repeat() {
                    return Ok(found);
                }
                self.elements.clear();
            }
            self.elements.push((if unique == Unique::Edges { step.edge.0 } else { step.to.0.into() }, at + 1));
        }
        Ok(self.first_repeat())
    }

    fn first_repeat(&mut self) -> Option<u64> {
        self.elements.sort_unstable();
        self.elements.windows(2).filter(|two| two[0].0 == two[1].0).min_by_key(|two| two[0].1).map(|two| two[0].0)
    }
}

fn digest(path: Path<'_>) -> u128 {
    let half = |salt: u8| {
        let mut hasher = DefaultHasher::new();
        salt.hash(&mut hasher);
        path.steps.iter().for_each(|step| step.edge.hash(&mut hasher));
        u128::from(hasher.finish())
    };
    half(0) << 64 | half(1)
}
