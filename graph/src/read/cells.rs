//! The values of property cells.

use cfpq_core::budget::Account;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::rows::Cells;
use crate::error::{Error, Result, refuse};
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
    /// The first cell that was kept as text but might be meant as a number, with its line.
    pub doubt: Option<(usize, String)>,
}

struct Column {
    cell: usize,
    property: usize,
    /// As in `stars:int` or `tags:string[]`, in lower case.
    declared: Option<String>,
}

impl PropertyColumns {
    /// From the header's cells, less those at `taken`.
    pub fn new(header: &Cells<'_>, taken: &[usize], properties: &mut Properties) -> Result<Self> {
        let mut columns = Vec::new();
        for (cell, name) in header.iter().enumerate().filter(|(cell, name)| !taken.contains(cell) && !name.is_empty()) {
            let suffixed = name.rsplit_once(':').map(|(key, suffix)| (key, suffix.to_ascii_lowercase()));
            let (key, declared) = match suffixed {
                Some((_, suffix)) if suffix == "ignore" => continue,
                Some((key, suffix)) if TYPES.contains(&suffix.trim_end_matches("[]")) => (key, Some(suffix)),
                _ => (&**name, None),
            };
            if properties.0.iter().any(|column| column.0 == key) {
                refuse!("two columns are named {}", cite(key));
            }
            columns.push(Column { cell, property: properties.add(key), declared });
        }
        Ok(Self { columns, doubt: None })
    }

    #[inline]
    pub fn store(
        &mut self,
        (line, cells): (usize, &Cells<'_>),
        at: usize,
        properties: &mut Properties,
        account: &mut Account,
    ) -> Result<()> {
        for column in &self.columns {
            let Some(cell) = cells.get(column.cell).filter(|cell| !cell.is_empty()) else { continue };
            let key = &properties.0[column.property].0;
            let value = match &column.declared {
                Some(kind) => declared_value(kind, cell).ok_or_else(|| {
                    Error::input(format!("{} in the column {} is not of type {kind}", cite(cell), cite(key)))
                })?,
                None => infer_value(cell),
            };
            let is_numeric =
                |cell: &str| cell.contains(',') && cell.replace([',', '.', ' '], "").parse::<i64>().is_ok();
            if self.doubt.is_none() && column.declared.is_none() && is_numeric(cell) {
                let advice = format!("name the column `{key}:float` for a decimal comma, or `{key}:string`");
                self.doubt = Some((line, format!("{} is read as text; {advice}", cite(cell))));
            }
            properties.set(column.property, at, value, account)?;
        }
        Ok(())
    }
}

/// A number or a boolean if it is plainly one, else text. `007` is text.
pub fn infer_value(text: &str) -> Value {
    let whole = text.trim_start_matches('-').split(['.', 'e', 'E']).next().unwrap_or_default();
    let is_float =
        whole.len() < text.trim_start_matches('-').len() && matches!(Value::of_index(whole), Value::Integer(_));
    let float = text.parse().ok().filter(|number: &f64| is_float && number.is_finite()).map(Value::float);
    float.or_else(|| declared_value("boolean", text)).unwrap_or_else(|| Value::of_index(text))
}

fn declared_value(kind: &str, text: &str) -> Option<Value> {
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
