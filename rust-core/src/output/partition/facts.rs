//! Descriptors and waiting callers in a form that means the same in every partition and every round.
//!
//! A *fact* is `head state bindings nodes`, about the calls at one node. Under that node's key, `head` is a box's entry
//! and the nodes are its descriptors in that state, or its ends. Under the key with all bits flipped, `head` is a move,
//! and the nodes are those of the callers that wait in that state. Mail is facts of the first kind, each after its node.

use super::bytes::{self, Reader};
use super::{Numbering, Partition};
use crate::Result;
use crate::budget::Account;
use crate::ids::{EnvId, MoveId, StateId, VarId, VertexId};
use crate::plan::{Place, Plan};
use crate::rsm::bindings::{Bindings, Envs};
use crate::rsm::value::{Interner, Value};
use crate::solve::gll::{GroupId, GssEdge, Stored};

/// Mail is cut into parcels of about this many bytes.
const PARCEL: usize = 1 << 16;

pub type Key = i64;

pub enum Parcel<'a> {
    /// To be stored by this partition.
    Facts(Key, &'a [u8]),
    /// For that partition's next round.
    Mail(u32, &'a [u8]),
}

struct Fact<'a> {
    head: u32,
    state: StateId,
    bindings: &'a [u8],
    nodes: &'a [u8],
}

pub(super) fn key(node: i64, part: Stored) -> Key {
    if part == Stored::Descriptors { node } else { !node }
}

/// The other ends of a seed's paths, given all that is stored under its node.
pub fn stored_ends(stored: &[u8]) -> impl Iterator<Item = i64> {
    let is_answer = |fact: &Fact<'_>| fact.head == Plan::START.0 && fact.state == Place::END.state;
    facts(stored).filter(is_answer).flat_map(|fact| fact.nodes())
}

fn facts(stored: &[u8]) -> impl Iterator<Item = Fact<'_>> {
    let mut reader = Reader(stored);
    std::iter::from_fn(move || (!reader.is_empty()).then(|| Fact::read(&mut reader)))
}

impl<'a> Fact<'a> {
    fn read(reader: &mut Reader<'a>) -> Self {
        let (head, state) = (reader.number() as u32, StateId((reader.number() as u32).wrapping_sub(1)));
        Self { head, state, bindings: reader.slice(), nodes: reader.slice() }
    }

    /// The nodes must be sorted. Each is written as its distance from the last.
    fn write(head: u32, state: StateId, bindings: &[u8], nodes: impl Iterator<Item = i64> + Clone, into: &mut Vec<u8>) {
        let gaps = nodes.scan(0, |last, node| Some((node - std::mem::replace(last, node)).cast_unsigned()));
        bytes::put(head.into(), into);
        bytes::put(state.0.wrapping_add(1).into(), into);
        bytes::put_slice(bindings, into);
        bytes::put(gaps.clone().map(bytes::width).sum(), into);
        gaps.for_each(|gap| bytes::put(gap, into));
    }

    fn nodes(&self) -> impl Iterator<Item = i64> + use<'a> {
        let (mut reader, mut node) = (Reader(self.nodes), 0);
        std::iter::from_fn(move || {
            node += (!reader.is_empty()).then(|| reader.number())?.cast_signed();
            Some(node)
        })
    }

    fn place(&self, envs: &mut Envs, values: &mut Interner) -> Result<Place> {
        let (mut reader, mut bindings) = (Reader(self.bindings), Bindings::new());
        while !reader.is_empty() {
            let (var, elements) = (VarId(reader.number() as u32), reader.number());
            let value = if elements == 0 {
                values.id(&reader.value())?.expect("a bound value equals itself")
            } else {
                let element = |_| (reader.number() != 0).then(|| values.carried().id(reader.value())).transpose();
                envs.intern_gathered((0..elements).map(element).collect::<Result<_>>()?)?
            };
            bindings.push((var, value));
        }
        Ok(Place { state: self.state, env: envs.intern(bindings)? })
    }
}

/// The bindings of each environment, as facts have them.
struct Spelled {
    bytes: Vec<u8>,
    bounds: Vec<usize>,
}

impl Spelled {
    fn new(envs: &Envs, values: &mut Interner, account: &mut Account) -> Result<Self> {
        let carried = values.carried().clone();
        let (by_id, mut spelled) = (values.by_id(account)?, Self { bytes: Vec::new(), bounds: vec![0] });
        let mut one = Vec::new();
        for env in (0..envs.count()).map(EnvId::new) {
            one.clear();
            for &(var, value) in envs.bindings(env) {
                bytes::put(var.0.into(), &mut one);
                let elements = envs.gathered(value).map_or(&[][..], |elements| elements);
                bytes::put(elements.len() as u64, &mut one);
                if elements.is_empty() {
                    bytes::put_value(by_id[value.index()], &mut one);
                }
                for element in elements {
                    bytes::put(element.is_some().into(), &mut one);
                    let put = |all: &[Value]| element.map(|id| bytes::put_value(&all[id.index()], &mut one));
                    carried.read(put);
                }
            }
            account.extend(&mut spelled.bytes, &one)?;
            account.push(&mut spelled.bounds, spelled.bytes.len())?;
        }
        Ok(spelled)
    }

    fn of(&self, env: EnvId) -> &[u8] {
        &self.bytes[self.bounds[env.index()]..self.bounds[env.index() + 1]]
    }
}

impl Partition {
    pub(super) fn receive(&mut self, mail: &[u8], numbering: &mut impl Numbering) -> Result<()> {
        let (mut reader, mut vertices) = (Reader(mail), Vec::new());
        while !reader.is_empty() {
            let (origin, fact) = (numbering.vertex(reader.number().cast_signed())?, Fact::read(&mut reader));
            let group = self.group(StateId(fact.head), origin, &fact, numbering)?;
            vertices.clear();
            fact.nodes().try_for_each(|node| self.account.push(&mut vertices, numbering.vertex(node)?))?;
            self.gll.receive(group, &vertices, numbering.vertex_count())?;
        }
        self.account.free(vertices);
        Ok(())
    }

    pub(super) fn restore(&mut self, key: Key, stored: &[u8], numbering: &mut impl Numbering) -> Result<()> {
        if key < 0 {
            return self.restore_callers(numbering.vertex(!key)?, stored, numbering);
        }
        let (origin, mut all, mut vertices) = (numbering.vertex(key)?, Vec::new(), Vec::new());
        for fact in facts(stored) {
            let group = self.group(StateId(fact.head), origin, &fact, numbering)?;
            self.account.push(&mut all, (group, fact))?;
        }
        all.sort_by_key(|each| each.0);
        for of_group in all.chunk_by(|left, right| left.0 == right.0) {
            vertices.clear();
            let mut nodes = of_group.iter().flat_map(|each| each.1.nodes());
            nodes.try_for_each(|node| self.account.push(&mut vertices, numbering.vertex(node)?))?;
            self.gll.restore(of_group[0].0, &vertices, numbering.vertex_count())?;
        }
        self.account.free(all);
        self.account.free(vertices);
        Ok(())
    }

    fn restore_callers(&mut self, origin: VertexId, stored: &[u8], numbering: &mut impl Numbering) -> Result<()> {
        for fact in facts(stored) {
            let (via, place) = (MoveId(fact.head), fact.place(&mut self.gll.envs, numbering.values())?);
            let (call, gss) = (&self.plan.moves[via.index()], &mut self.gll.gss);
            let (callee, entry) =
                (gss.node_at(call.callee(), origin, &self.plan)?.0, self.plan.owner(call.target).entry);
            for node in fact.nodes() {
                let caller = gss.node_at(entry, numbering.vertex(node)?, &self.plan)?.0;
                let group = gss.group_at(caller, place, &self.plan)?;
                gss.add_edge(callee, GssEdge { via, group })?;
            }
        }
        Ok(())
    }

    fn group(
        &mut self,
        entry: StateId,
        at: VertexId,
        fact: &Fact<'_>,
        numbering: &mut impl Numbering,
    ) -> Result<GroupId> {
        let place = fact.place(&mut self.gll.envs, numbering.values())?;
        let call = self.gll.gss.node_at(entry, at, &self.plan)?.0;
        self.gll.gss.group_at(call, place, &self.plan)
    }

    pub(super) fn send(
        &mut self,
        numbering: &mut impl Numbering,
        mut take: impl FnMut(Parcel<'_>) -> Result<()>,
    ) -> Result<()> {
        let spelled = Spelled::new(&self.gll.envs, numbering.values(), &mut self.account)?;
        self.send_callers(&spelled, numbering, &mut take)?;
        self.send_descriptors(&spelled, numbering, &mut take)
    }

    fn send_callers(
        &mut self,
        spelled: &Spelled,
        numbering: &impl Numbering,
        take: &mut impl FnMut(Parcel<'_>) -> Result<()>,
    ) -> Result<()> {
        let (gss, waits) = (&self.gll.gss, &self.gll.border().waits);
        let _sorted = self.account.budget().booked(waits.len() * size_of::<(Key, MoveId, Place, i64)>())?;
        let mut sorted = Vec::from_iter(waits.iter().map(|&(callee, GssEdge { via, group })| {
            let key = key(numbering.node(gss.node(callee).origin), Stored::Callers);
            (key, via, gss.group(group).place, numbering.node(gss.origin(group)))
        }));
        sorted.sort_unstable();
        sorted.dedup();
        let mut stored = Vec::new();
        for of_key in sorted.chunk_by(|left, right| left.0 == right.0) {
            stored.clear();
            for alike in of_key.chunk_by(|left, right| (left.1, left.2) == (right.1, right.2)) {
                let (_, via, place, _) = alike[0];
                Fact::write(via.0, place.state, spelled.of(place.env), alike.iter().map(|wait| wait.3), &mut stored);
            }
            take(Parcel::Facts(of_key[0].0, &stored))?;
        }
        Ok(())
    }

    fn send_descriptors(
        &mut self,
        spelled: &Spelled,
        numbering: &impl Numbering,
        take: &mut impl FnMut(Parcel<'_>) -> Result<()>,
    ) -> Result<()> {
        let (gss, border, mut order) = (&self.gll.gss, self.gll.border(), Vec::new());
        self.account.reserve(&mut order, border.pieces.len())?;
        let origins = border.pieces.iter().map(|piece| numbering.node(gss.origin(piece.group)));
        order.extend(origins.zip(&border.pieces).map(|(origin, piece)| (origin, piece.group, &piece.range)));
        order.sort_unstable_by_key(|piece| (piece.0, piece.1));

        let mut mail = self.account.filled(Vec::new(), self.placement.count as usize)?;
        let (mut stored, mut nodes) = (Vec::new(), Vec::new());
        for of_origin in order.chunk_by(|left, right| left.0 == right.0) {
            let origin = of_origin[0].0;
            stored.clear();
            for of_group in of_origin.chunk_by(|left, right| left.1 == right.1) {
                let (call, place) = (gss.group(of_group[0].1).call, gss.group(of_group[0].1).place);
                nodes.clear();
                for &vertex in of_group.iter().flat_map(|piece| &border.vertices[piece.2.clone()]) {
                    let node = numbering.node(vertex);
                    self.account
                        .push(&mut nodes, (self.placement.owner(if place.is_end() { origin } else { node }), node))?;
                }
                nodes.sort_unstable();
                nodes.dedup();
                for owned in nodes.chunk_by(|left, right| left.0 == right.0) {
                    let owner = owned[0].0;
                    let into = if owner == self.own { &mut stored } else { &mut mail[owner as usize] };
                    let room = into.capacity();
                    if owner != self.own {
                        bytes::put(origin.cast_unsigned(), into);
                    }
                    let nodes = owned.iter().map(|each| each.1);
                    Fact::write(gss.node(call).entry.0, place.state, spelled.of(place.env), nodes, into);
                    self.account.charge(into.capacity() - room)?;
                    if owner != self.own && into.len() >= PARCEL {
                        take(Parcel::Mail(owner, into))?;
                        into.clear();
                    }
                }
            }
            if !stored.is_empty() {
                take(Parcel::Facts(origin, &stored))?;
            }
        }
        (0..).zip(&mail).filter(|each| !each.1.is_empty()).try_for_each(|(owner, mail)| take(Parcel::Mail(owner, mail)))
    }
}
