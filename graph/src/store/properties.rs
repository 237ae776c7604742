//! The properties of edges, or of vertices, in a column for each key.

use cfpq_core::Result;
use cfpq_core::budget::{Account, table_bytes};
use cfpq_core::rsm::value::Value;
use rustc_hash::FxHashMap;

/// A column's array has at most so many places for each value, so that rare keys cost no more than common ones.
const SPREAD: usize = 8;

#[derive(Default)]
pub struct Properties {
    columns: Vec<Column>,
    by_key: FxHashMap<String, usize>,
}

/// One key's values, by the position of the edge or vertex.
#[derive(Default)]
pub struct Column {
    pub key: String,
    /// Whether it only repeats the vertices' labels.
    pub repeats_labels: bool,
    dense: Vec<Value>,
    /// Those that lay too far beyond the end of `dense`.
    sparse: FxHashMap<usize, Value>,
    count: usize,
}

impl Properties {
    /// The position of the column of `key`, which may be new.
    pub fn intern(&mut self, key: &str, account: &mut Account) -> Result<usize> {
        if let Some(&column) = self.by_key.get(key) {
            return Ok(column);
        }
        account.charge(2 * key.len())?;
        account.reserve_entry(&mut self.by_key)?;
        account.push(&mut self.columns, Column { key: key.to_owned(), ..Column::default() })?;
        self.by_key.insert(key.to_owned(), self.columns.len() - 1);
        Ok(self.columns.len() - 1)
    }

    pub fn set(&mut self, column: usize, at: usize, value: Value, account: &mut Account) -> Result<()> {
        account.charge(value.heap_bytes())?;
        self.columns[column].put(at, value, account)
    }

    /// Null if the edge or vertex at that position has no such property.
    pub fn get(&self, key: &str, at: usize) -> Value {
        self.column(key).and_then(|column| column.get(at)).cloned().unwrap_or_default()
    }

    pub fn column(&self, key: &str) -> Option<&Column> {
        self.by_key.get(key).map(|&column| &self.columns[column])
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn mark_as_labels(&mut self, key: &str) {
        self.by_key.get(key).inspect(|&&column| self.columns[column].repeats_labels = true);
    }

    /// Moves what was at each position to `places[position]`.
    pub(super) fn reorder(&mut self, places: &[usize], account: &mut Account) -> Result<()> {
        for column in &mut self.columns {
            let (dense, sparse) = (std::mem::take(&mut column.dense), std::mem::take(&mut column.sparse));
            let bytes = dense.capacity() * size_of::<Value>() + table_bytes::<(usize, Value)>(sparse.capacity());
            if places.len() <= SPREAD * std::mem::take(&mut column.count) {
                column.dense = account.filled(Value::Null, places.len())?;
            }
            for (at, value) in dense.into_iter().enumerate().chain(sparse).filter(|each| each.1 != Value::Null) {
                column.put(places[at], value, account)?;
            }
            account.refund(bytes);
        }
        Ok(())
    }
}

impl Column {
    #[inline]
    pub fn get(&self, at: usize) -> Option<&Value> {
        self.dense.get(at).filter(|value| !matches!(value, Value::Null)).or_else(|| self.sparse.get(&at))
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.dense.iter().filter(|value| !matches!(value, Value::Null)).chain(self.sparse.values())
    }

    fn put(&mut self, at: usize, value: Value, account: &mut Account) -> Result<()> {
        self.count += 1;
        let replaced = if at < self.dense.len().max(SPREAD * self.count) {
            account.lengthen(&mut self.dense, at + 1, Value::Null)?;
            let replaced = std::mem::replace(&mut self.dense[at], value);
            if self.sparse.is_empty() { replaced } else { self.sparse.remove(&at).unwrap_or(replaced) }
        } else {
            account.reserve_entry(&mut self.sparse)?;
            self.sparse.insert(at, value).unwrap_or_default()
        };
        if replaced != Value::Null {
            account.refund(replaced.heap_bytes());
        }
        Ok(())
    }
}
