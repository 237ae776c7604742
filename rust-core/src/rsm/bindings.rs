//! The values that variables hold at a point of a search.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::group::{Gathered, Member};
use super::value::CarriedValues;
use crate::Result;
use crate::budget::{Account, Budget, spilled_bytes};
use crate::ids::{EnvId, ValueId, VarId};

pub type Bindings = SmallVec<[(VarId, ValueId); 2]>;

/// Tells the value of a group's variable from those of an [`Interner`](super::value::Interner).
const GATHERED: u32 = 1 << 31;

/// A bit for each variable of a box, which has at most 64.
pub type VarSet = u64;

#[inline]
pub fn only(var: VarId) -> VarSet {
    1 << var.0
}

impl EnvId {
    /// No variable is bound.
    pub const EMPTY: EnvId = EnvId(0);
}

/// Interns sets of bindings, so that a descriptor carries them as one number.
#[derive(Debug, Default)]
pub struct Envs {
    /// The bindings of `EnvId(i + 1)`, sorted by variable.
    bindings: Vec<Bindings>,
    ids: FxHashMap<Bindings, EnvId>,
    /// What the variable of a group's condition stands for, by its value less [`GATHERED`].
    gathered: Vec<Gathered>,
    gathered_ids: FxHashMap<Gathered, ValueId>,
    account: Account,
}

impl Envs {
    pub fn new(budget: &Budget) -> Self {
        Self { account: budget.account(), ..Self::default() }
    }

    #[inline]
    pub fn bindings(&self, env: EnvId) -> &[(VarId, ValueId)] {
        env.index().checked_sub(1).map_or(&[], |at| &self.bindings[at])
    }

    #[inline]
    pub fn get(&self, env: EnvId, var: VarId) -> Option<ValueId> {
        self.bindings(env).iter().find(|binding| binding.0 == var).map(|binding| binding.1)
    }

    /// The empty one included.
    pub fn count(&self) -> usize {
        self.bindings.len() + 1
    }

    pub fn gathered(&self, value: ValueId) -> Option<&Gathered> {
        self.gathered.get(value.0.checked_sub(GATHERED)? as usize)
    }

    /// Unbinds all but `keep`.
    #[inline]
    pub fn keep(&mut self, env: EnvId, keep: VarSet) -> Result<EnvId> {
        if self.bindings(env).iter().all(|binding| keep & only(binding.0) != 0) {
            return Ok(env);
        }
        Ok(self.unify(env, &[], &[], keep)?.unwrap_or(env))
    }

    /// Gives each of `vars` its value and then unbinds all but `keep`, or returns `None` if one already has another.
    pub fn unify(&mut self, env: EnvId, vars: &[VarId], values: &[ValueId], keep: VarSet) -> Result<Option<EnvId>> {
        let mut bindings = Bindings::from_slice(self.bindings(env));
        for (&var, &value) in vars.iter().zip(values) {
            match bindings.binary_search_by_key(&var, |binding| binding.0) {
                Ok(at) if bindings[at].1 != value => return Ok(None),
                Ok(_) => {}
                Err(at) => bindings.insert(at, (var, value)),
            }
        }
        bindings.retain(|binding| keep & only(binding.0) != 0);
        self.intern(bindings).map(Some)
    }

    /// [`Self::unify`] for an edge of `member`. The last of `vars` is the one that members share.
    pub fn gather(
        &mut self,
        env: EnvId,
        (vars, values): (&[VarId], &[ValueId]),
        (member, carried): (&Member, &CarriedValues),
        keep: VarSet,
    ) -> Result<Option<EnvId>> {
        let Some(((&shared, own), &value)) = vars.split_last().zip(values.last()) else {
            return self.keep(env, keep).map(Some);
        };
        let earlier = self.get(env, shared).and_then(|id| self.gathered(id));
        let given = |element| if element == member.element { Some(value) } else { *earlier?.get(element)? };
        let (elements, others) = (0..member.condition.names.len(), keep & !only(shared));
        if elements.clone().all(|element| given(element).is_some()) {
            let holds = carried.read(|table| member.condition.holds(|element| table.get(given(element)?.index())));
            return if holds { self.unify(env, own, values, others) } else { Ok(None) };
        }
        let gathered = elements.map(given).collect();
        let id = self.intern_gathered(gathered)?;
        let Some(env) = self.unify(env, own, values, others)? else { return Ok(None) };
        self.unify(env, &[shared], &[id], keep)
    }

    pub fn intern_gathered(&mut self, gathered: Gathered) -> Result<ValueId> {
        if let Some(&id) = self.gathered_ids.get(&gathered) {
            return Ok(id);
        }
        let id = ValueId::checked(self.gathered.len(), "combinations of the values that a condition compares")?;
        let id = ValueId(GATHERED + id.0);
        self.account.charge(2 * spilled_bytes(&gathered))?;
        self.account.reserve_entry(&mut self.gathered_ids)?;
        self.account.push(&mut self.gathered, gathered.clone())?;
        self.gathered_ids.insert(gathered, id);
        Ok(id)
    }

    /// They must be sorted by variable.
    pub fn intern(&mut self, bindings: Bindings) -> Result<EnvId> {
        if bindings.is_empty() {
            return Ok(EnvId::EMPTY);
        }
        if let Some(&env) = self.ids.get(&bindings) {
            return Ok(env);
        }
        let env = EnvId::checked(self.bindings.len() + 1, "combinations of variable values")?;
        if bindings.spilled() {
            self.account.charge(2 * size_of_val(bindings.as_slice()))?;
        }
        self.account.reserve_entry(&mut self.ids)?;
        self.account.push(&mut self.bindings, bindings.clone())?;
        self.ids.insert(bindings, env);
        Ok(env)
    }
}
