//! The values of property cells.

use cfpq_core::budget::Account;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;
use rustc_hash::FxHashSet;

use super::columns::is_number;
use super::rows::Cells;
use crate::error::{Error, Result, refuse};
use crate::read::json;
use crate::store::Properties;

const TYPES: [&str; 15] = [
    "string",
    "char",
    "int",
    "long",
    "short",
    "byte",
    "float",
    "double",
    "boolean",
    "date",
    "time",
    "localtime",
    "datetime",
    "localdatetime",
    "duration",
];

/// The columns of a table that hold properties.
#[derive(Default)]
pub struct PropertyColumns {
    columns: Vec<Column>,
    /// Whether `3.000` may mean three thousand, as it does where cells are parted by semicolons.
    pub may_group_by_points: bool,
    /// Whether a cell such as `["a","b"]` is a list.
    pub has_json_lists: bool,
}

struct Column {
    cell: usize,
    property: usize,
    /// As in `stars:int` or `tags:string[]`, in lower case.
    declared: Option<String>,
    /// The first cell that might be meant as another number than it was read as, with its line.
    doubt: Option<(usize, String)>,
}

impl PropertyColumns {
    /// From those of the header's cells that are `wanted`.
    pub fn new(
        header: &Cells<'_>,
        wanted: impl Fn(usize) -> bool,
        properties: &mut Properties,
        account: &mut Account,
    ) -> Result<Self> {
        let (mut columns, mut keys) = (Vec::new(), FxHashSet::default());
        for (cell, name) in header.iter().enumerate().filter(|(cell, name)| wanted(*cell) && !name.is_empty()) {
            let suffixed = name.rsplit_once(':').map(|(key, suffix)| (key, suffix.to_ascii_lowercase()));
            let (key, declared) = match suffixed {
                Some((_, suffix)) if suffix == "ignore" => continue,
                Some((key, suffix)) if TYPES.contains(&suffix.trim_end_matches("[]")) => (key, Some(suffix)),
                _ => (&**name, None),
            };
            if !keys.insert(key) {
                refuse!("two columns are named {}", cite(key));
            }
            columns.push(Column { cell, property: properties.intern(key, account)?, declared, doubt: None });
        }
        Ok(Self { columns, ..Self::default() })
    }

    #[inline]
    pub fn store(
        &mut self,
        row: (usize, &Cells<'_>),
        at: usize,
        properties: &mut Properties,
        account: &mut Account,
    ) -> Result<()> {
        if self.columns.is_empty() { Ok(()) } else { self.store_cells(row, at, properties, account) }
    }

    fn store_cells(
        &mut self,
        (line, cells): (usize, &Cells<'_>),
        at: usize,
        properties: &mut Properties,
        account: &mut Account,
    ) -> Result<()> {
        for column in self.columns.iter_mut().take_while(|column| column.cell < cells.len()) {
            let (cell, key) = (&cells[column.cell], &properties.columns()[column.property].key);
            let list = if self.has_json_lists { json::list(cell, account.budget())? } else { None };
            let value = match (list, &column.declared) {
                _ if cell.is_empty() => continue,
                (Some(list), _) => list,
                (None, Some(kind)) => declared_value(kind, cell).ok_or_else(|| {
                    Error::input(format!("{} in the column {} is not of type {kind}", cite(cell), cite(key)))
                })?,
                (None, None) => infer_value(cell),
            };
            if column.doubt.is_none() && column.declared.is_none() && !matches!(value, Value::Integer(_)) {
                column.doubt = doubt(key, cell, self.may_group_by_points).map(|doubt| (line, doubt));
            }
            properties.set(column.property, at, value, account)?;
        }
        Ok(())
    }

    pub fn doubts(&self) -> impl Iterator<Item = (usize, &str)> {
        self.columns.iter().filter_map(|column| column.doubt.as_ref()).map(|(line, doubt)| (*line, doubt.as_str()))
    }
}

fn doubt(key: &str, cell: &str, may_group_by_points: bool) -> Option<String> {
    let is_grouped_by = |marks: &[char]| {
        let mut groups = cell.trim_start_matches('-').split(marks).peekable();
        cell.starts_with(|first| matches!(first, '-' | '1'..='9'))
            && groups.next().is_some_and(|first| {
                matches!(first.as_bytes(), [b'1'..=b'9', ..]) && first.len() <= 3 && is_number(first)
            })
            && groups.peek().is_some()
            && groups.all(|group| group.len() == 3 && is_number(group))
    };
    let header = |kind: &str| cite(&format!("{key}:{kind}"));
    let advice = if cell.contains(',') && cell.replace([',', '.', ' '], "").parse::<i64>().is_ok() {
        format!("is read as text; name the column {} for a decimal comma, or {}", header("float"), header("string"))
    } else if is_grouped_by(&[' ', '\u{a0}', '\u{202f}']) {
        format!(
            "is read as text; if it is a number, save it without spaces, and if not, name the column {}",
            header("string")
        )
    } else if may_group_by_points && is_grouped_by(&['.']) {
        format!(
            "is not read as thousands; if it is that, save it without the point, and if not, name the column {}",
            header("float")
        )
    } else {
        return None;
    };
    Some(format!("{} in the column {} {advice}", cite(cell), cite(key)))
}

/// A number or a boolean if it is plainly one, else text. `007` is text.
pub fn infer_value(text: &str) -> Value {
    let whole = text.trim_start_matches('-').split(['.', 'e', 'E']).next().unwrap_or_default();
    let is_float =
        whole.len() < text.trim_start_matches('-').len() && matches!(Value::of_index(whole), Value::Integer(_));
    let float = text.parse().ok().filter(|number: &f64| is_float && number.is_finite()).map(Value::float);
    float.or_else(|| declared_value("boolean", text)).unwrap_or_else(|| Value::of_index(text))
}

pub fn declared_value(kind: &str, text: &str) -> Option<Value> {
    if let Some(kind) = kind.strip_suffix("[]") {
        return text.split(';').map(|item| declared_value(kind, item)).collect::<Option<_>>().map(Value::List);
    }
    match kind {
        "string" | "char" => Some(Value::String(text.into())),
        "int" | "long" | "short" | "byte" => text.parse().ok().map(Value::Integer),
        "float" | "double" => text.replace(',', ".").parse().ok().map(Value::float),
        "boolean" => [false, true]
            .into_iter()
            .zip(["false", "true"])
            .find(|word| text.eq_ignore_ascii_case(word.1))
            .map(|word| Value::Boolean(word.0)),
        _ => Value::temporal(kind, text),
    }
}
