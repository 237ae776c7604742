//! Conditions that compare a property with a value of another kind than its file gave it.

use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::rsm::value::{Float, MomentKind, Value};
use cfpq_core::text::spelling::cite;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Column, Graph};

const MOST_WARNINGS: usize = 20;

/// Values of two kinds are never equal, and have no order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Text,
    Number,
    Boolean,
    Moment(MomentKind),
    Duration,
    List,
}

/// What a column holds.
#[derive(Default)]
struct Census<'g> {
    /// The first value of each kind.
    examples: Vec<(Kind, &'g Value)>,
    /// The first text that a person would take for a number, such as `01000` or `1,5`.
    numeral: Option<&'g Value>,
}

impl Graph {
    /// A warning for each column whose values a condition in `terminals` cannot pass, because of their kind.
    pub(super) fn mismatches(&self, terminals: &[Terminal]) -> Vec<String> {
        let (mut censuses, mut told, mut warnings) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
        for terminal in terminals {
            let Some(predicate) = terminal.filter().and_then(|filter| filter.predicate.as_ref()) else { continue };
            let properties = if terminal.takes_step() { &self.edge_properties } else { &self.node_properties };
            for (key, constant) in predicate.compared_constants() {
                let Some((column, kind)) = properties.column(&terminal.keys()[key]).zip(Kind::of(constant)) else {
                    continue;
                };
                let place = (terminal.takes_step(), &column.key);
                let census = censuses.entry(place).or_insert_with(|| Census::of(column));
                if let Some(example) = census.misfit(constant, kind)
                    && warnings.len() < MOST_WARNINGS
                    && told.insert((place, kind))
                {
                    warnings.push(warning(&column.key, example, kind));
                }
            }
        }
        warnings
    }
}

fn warning(key: &str, example: &Value, wanted: Kind) -> String {
    let text = match example {
        Value::String(text) => Some(text.to_string()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(Float(number)) => Some(format!("{number:?}")),
        other => other.temporal_text(),
    };
    let such_as = text.map_or(String::new(), |text| format!(" such as {}", cite(&text)));
    let held = Kind::of(example).map_or(String::new(), Kind::plural);
    format!(
        "the column {} holds {held}{such_as}, which a comparison with {} cannot match; compare it with {held}, or give it a type in the file, as the header {} does",
        cite(key),
        wanted.plural(),
        cite(&format!("{key}:{}", wanted.declaration())),
    )
}

impl<'g> Census<'g> {
    fn of(column: &'g Column) -> Self {
        let mut census = Self::default();
        for value in column.values() {
            if let Some(kind) = Kind::of(value).filter(|&kind| census.example(kind).is_none()) {
                census.examples.push((kind, value));
            }
            if census.numeral.is_none() && matches!(value, Value::String(text) if is_numeral(text)) {
                census.numeral = Some(value);
            }
        }
        census
    }

    fn example(&self, kind: Kind) -> Option<&'g Value> {
        self.examples.iter().find(|example| example.0 == kind).map(|example| example.1)
    }

    /// A value that `constant` was probably meant to be compared with, and cannot be.
    fn misfit(&self, constant: &Value, kind: Kind) -> Option<&'g Value> {
        match constant {
            _ if self.example(kind).is_none() => self.examples.first().map(|example| example.1),
            // A leading zero keeps a cell text, so such a constant is written as its cell was read.
            Value::String(text) if is_numeral(text) && !text.starts_with('0') => self.example(Kind::Number),
            _ => self.numeral.filter(|_| kind == Kind::Number),
        }
    }
}

fn is_numeral(text: &str) -> bool {
    text.contains(|each: char| each.is_ascii_digit())
        && text.trim_start_matches(['-', '+']).chars().all(|each| each.is_ascii_digit() || ".,' \u{a0}".contains(each))
}

impl Kind {
    fn of(value: &Value) -> Option<Self> {
        Some(match value {
            Value::String(_) => Self::Text,
            Value::Integer(_) | Value::Float(_) => Self::Number,
            Value::Boolean(_) => Self::Boolean,
            Value::Moment(moment) => Self::Moment(moment.kind),
            Value::Duration(_) => Self::Duration,
            Value::List(_) => Self::List,
            _ => return None,
        })
    }

    fn plural(self) -> String {
        match self {
            Self::Text => "text".to_owned(),
            Self::Number => "numbers".to_owned(),
            Self::List => "lists".to_owned(),
            other => other.declaration() + "s",
        }
    }

    /// As a header states it.
    fn declaration(self) -> String {
        match self {
            Self::Text => "string".to_owned(),
            Self::Number => "float".to_owned(),
            Self::Boolean => "boolean".to_owned(),
            Self::Moment(kind) => format!("{kind:?}").to_lowercase(),
            Self::Duration => "duration".to_owned(),
            Self::List => "string[]".to_owned(),
        }
    }
}
