//! Numbers the values that variables take.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{CarriedValues, Value};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::ValueId;

/// Values that are equal in Cypher, such as 1 and 1.0, get one id.
#[derive(Debug)]
pub struct Interner {
    ids: FxHashMap<Value, ValueId>,
    carried: Option<Arc<CarriedValues>>,
    account: Account,
}

impl Interner {
    pub fn new(budget: &Budget) -> Self {
        Self { ids: FxHashMap::default(), carried: None, account: budget.account() }
    }

    /// The table of the values that are not only compared for equality. Its ids are apart from those here.
    pub fn carried(&mut self) -> &Arc<CarriedValues> {
        self.carried.get_or_insert_with(|| Arc::new(CarriedValues::new(self.account.budget())))
    }

    pub fn by_id(&self, account: &mut Account) -> Result<Vec<&Value>> {
        let mut values = account.filled(&Value::Null, self.ids.len())?;
        self.ids.iter().for_each(|(value, id)| values[id.index()] = value);
        Ok(values)
    }

    /// `None` for a value that equals nothing: null, NaN, or a list that holds one.
    pub fn id(&mut self, value: &Value) -> Result<Option<ValueId>> {
        let Some(value) = value.canonical() else { return Ok(None) };
        if let Some(&id) = self.ids.get(&value) {
            return Ok(Some(id));
        }
        let id = ValueId::checked(self.ids.len(), "distinct values of variables")?;
        self.account.charge(value.heap_bytes())?;
        self.account.reserve_entry(&mut self.ids)?;
        self.ids.insert(value, id);
        Ok(Some(id))
    }
}
