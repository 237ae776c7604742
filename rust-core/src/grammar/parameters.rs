//! The values of `$name`.

use super::cursor::Cursor;
use crate::Result;
use crate::rsm::value::{Params, Value};
use crate::text::spelling::{cite, hint};

#[derive(Default)]
pub(super) struct Parameters<'p> {
    pub values: Option<&'p Params>,
    /// Whether the outcome depends on them.
    pub are_used: bool,
}

impl Parameters<'_> {
    /// The cursor is at the `$`.
    pub fn read(&mut self, cursor: &mut Cursor<'_>) -> Result<Value> {
        let start = cursor.at;
        cursor.require("$")?;
        let name = cursor.plain_name("a parameter's name")?;
        self.get(&name).cloned().ok_or_else(|| {
            let advice = hint(&name, self.values.into_iter().flat_map(|params| params.keys().map(String::as_str)));
            cursor.error(start..cursor.at, format!("no value was given for the parameter {}{advice}", cite(&name)))
        })
    }

    pub fn get(&mut self, name: &str) -> Option<&Value> {
        self.are_used = true;
        self.values?.get(name)
    }
}
