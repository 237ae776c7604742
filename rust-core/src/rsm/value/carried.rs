//! Numbers the values that edges carry to a condition which a solver judges.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::Value;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::ValueId;

/// Values stay as they are written, since `3 / 2` is not `3.0 / 2`, and null has an id too.
///
/// The relations that hold its ids share it with their front end, which adds to it while solvers read.
#[derive(Debug)]
pub struct CarriedValues(RwLock<Table>);

#[derive(Debug)]
struct Table {
    values: Vec<Value>,
    ids: FxHashMap<Value, ValueId>,
    account: Account,
}

impl CarriedValues {
    pub fn new(budget: &Budget) -> Self {
        Self(RwLock::new(Table { values: Vec::new(), ids: FxHashMap::default(), account: budget.account() }))
    }

    pub fn id(&self, value: Value) -> Result<ValueId> {
        let Table { values, ids, account } = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&id) = ids.get(&value) {
            return Ok(id);
        }
        let id = ValueId::checked(values.len(), "distinct values that conditions compare")?;
        account.charge(value.heap_bytes())?;
        account.reserve_entry(ids)?;
        account.push(values, value.clone())?;
        ids.insert(value, id);
        Ok(id)
    }

    /// Lends the values, by id.
    pub fn read<T>(&self, reader: impl FnOnce(&[Value]) -> T) -> T {
        reader(&self.0.read().unwrap_or_else(PoisonError::into_inner).values)
    }
}
