//! Cypher's relationship and node patterns.

use super::CompileOptions;
use super::condition::Conditions;
use super::cursor::{Cursor, Name};
use super::syntax::Pattern;
use crate::Result;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::{Direction, EdgeTest, Filter, NodeTest, Terminal, TypeName};
use crate::rsm::value::Params;

/// Words that are values in a property map. Any other lone word there is a variable.
const LITERAL_WORDS: [&str; 6] = ["true", "false", "null", "nan", "inf", "infinity"];

/// Reads the patterns of one text.
pub(super) struct Patterns<'p> {
    params: Option<&'p Params>,
    pub used_params: bool,
    /// Whether a type may name its inverse, as in `x_r ELSE ^x`. RSM text needs that, to write any terminal.
    pub reads_inverses: bool,
}

impl<'p> Patterns<'p> {
    pub fn new(options: &CompileOptions<'p>) -> Self {
        Self { params: options.params, used_params: false, reads_inverses: false }
    }

    /// Whether the `(` at the cursor opens a node pattern, not a group.
    pub fn sees_node(mut cursor: Cursor<'_>) -> bool {
        cursor.at += 1;
        cursor.skip_space();
        let named = sees_name(cursor) && cursor.plain_name("").is_ok();
        cursor.skip_space();
        if cursor.eat("{") {
            cursor.skip_space();
            let keyed = sees_name(cursor) && cursor.plain_name("").is_ok();
            cursor.skip_space();
            return cursor.sees(if keyed { ":" } else { "}" });
        }
        (cursor.sees(":") && !cursor.sees("::=")) || (named && cursor.eat_keyword("WHERE"))
    }

    /// The pattern at the cursor, if one starts there. A `(` must open a node pattern.
    pub fn read<'t>(&mut self, cursor: &mut Cursor<'t>, meter: &mut Meter<'_>) -> Result<Option<Pattern<'t>>> {
        let (start, mut ahead) = (cursor.at, *cursor);
        ahead.eat("<");
        let dashed = ahead.eat("-");
        ahead.skip_space();
        let pattern = if cursor.eat("(") {
            self.node(cursor, meter)?
        } else if dashed && (ahead.sees("[") || ahead.sees("-")) {
            self.relationship(cursor, meter)?
        } else {
            return Ok(None);
        };
        meter.account.charge(size_of::<Pattern<'_>>() + 8 * (cursor.at - start))?;
        Ok(Some(pattern))
    }

    fn node<'t>(&mut self, cursor: &mut Cursor<'t>, meter: &mut Meter<'_>) -> Result<Pattern<'t>> {
        let name = own_name(cursor)?;
        let (mut labels, mut variables) = (Vec::new(), Vec::new());
        while cursor.eat(":") || (!labels.is_empty() && cursor.eat("&")) {
            meter.check_stop()?;
            cursor.check(Limits::PATTERN_NAMES, labels.len() + 1)?;
            refuse_label_expression(cursor)?;
            labels.push(cursor.plain_name("a label")?.into_owned());
            cursor.skip_space();
        }
        if cursor.sees("|") {
            return Err(cursor.error_here("a choice of labels is written as a choice of tests: `((:A) | (:B))`"));
        }
        let filter = self.filter(cursor, name.as_deref(), &mut variables, ")", meter)?;
        Ok(Pattern { terminal: Terminal::Node(NodeTest { labels, filter }), variables })
    }

    fn relationship<'t>(&mut self, cursor: &mut Cursor<'t>, meter: &mut Meter<'_>) -> Result<Pattern<'t>> {
        let points_left = cursor.eat("<");
        cursor.require("-")?;
        cursor.skip_space();
        let (mut types, mut variables, mut filter) = (Vec::new(), Vec::new(), Filter::default());
        if cursor.eat("[") {
            let name = own_name(cursor)?;
            if cursor.eat(":") {
                types = self.types(cursor, &mut variables, meter)?;
            }
            if cursor.sees("*") {
                let message = "a length cannot stand inside a pattern; repeat the pattern: -[:T]->+ or -[:T]->{1,3}";
                return Err(cursor.error_here(message));
            }
            filter = self.filter(cursor, name.as_deref(), &mut variables, "]", meter)?;
        }
        cursor.require("-")?;
        let direction = match (points_left, cursor.eat(">")) {
            (false, true) => Direction::Outgoing,
            (true, false) => Direction::Incoming,
            _ => Direction::Both,
        };
        Ok(Pattern { terminal: Terminal::Edge(EdgeTest { types, direction, filter }), variables })
    }

    /// `A|B`, after the colon. Their variable, if they have one, becomes the first of `variables`.
    fn types<'t>(
        &self,
        cursor: &mut Cursor<'t>,
        variables: &mut Vec<&'t str>,
        meter: &Meter<'_>,
    ) -> Result<Vec<TypeName>> {
        let mut types = Vec::new();
        let mut first_variable = None;
        let mut type_name = |cursor: &mut Cursor<'t>| {
            refuse_label_expression(cursor)?;
            let start = *cursor;
            let name: Name<'t> = cursor.name()?.ok_or_else(|| start.expected("a relationship type"))?;
            let variable = name.index.as_ref().map(|index| index.variable);
            if *first_variable.get_or_insert(variable) != variable {
                let message = "the types of one pattern must all hold the same variable, or none; use two patterns";
                return Err(start.error(start.at..cursor.at, message));
            }
            cursor.skip_space();
            Ok(name.pattern())
        };
        loop {
            meter.check_stop()?;
            cursor.check(Limits::PATTERN_NAMES, types.len() + 1)?;
            let (name, mut inverse) = (type_name(cursor)?, None);
            if self.reads_inverses && cursor.eat_keyword("ELSE") {
                cursor.require("^")?;
                inverse = Some(type_name(cursor)?);
            }
            types.push(TypeName { name, inverse });
            if !cursor.eat("|") {
                break;
            }
            cursor.skip_space();
            cursor.eat(":");
        }
        variables.extend(first_variable.flatten());
        Ok(types)
    }

    /// The property map, the `WHERE` and the bracket that closes the pattern.
    fn filter<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        name: Option<&str>,
        variables: &mut Vec<&'t str>,
        closer: &str,
        meter: &mut Meter<'_>,
    ) -> Result<Filter> {
        let mut conditions = Conditions::new(name, if closer == ")" { "n" } else { "r" }, self.params, meter);
        if cursor.sees("$") {
            return Err(cursor.error_here("a parameter is a value, and cannot stand for a property map"));
        }
        if cursor.eat("{") {
            cursor.skip_space();
            while !cursor.eat("}") {
                let key = cursor.plain_name("a property key")?;
                cursor.require(":")?;
                cursor.skip_space();
                match lone_variable(cursor) {
                    Some(variable) => {
                        conditions.capture(&key, cursor)?;
                        variables.push(variable);
                    }
                    None => conditions.entry(&key, cursor)?,
                }
                cursor.skip_space();
                if !cursor.eat(",") && !cursor.sees("}") {
                    return Err(cursor.expected("`,` or `}`"));
                }
                cursor.skip_space();
            }
        }
        cursor.skip_space();
        if cursor.eat_keyword("WHERE") {
            conditions.condition(cursor)?;
        }
        cursor.require(closer)?;
        self.used_params |= conditions.uses_params;
        Ok(conditions.finish())
    }
}

fn sees_name(cursor: Cursor<'_>) -> bool {
    cursor.sees("`") || { cursor }.identifier().is_some()
}

/// The name by which the pattern's `WHERE` knows its node or relationship.
fn own_name<'t>(cursor: &mut Cursor<'t>) -> Result<Option<std::borrow::Cow<'t, str>>> {
    cursor.skip_space();
    let is_named = sees_name(*cursor) && !{ *cursor }.eat_keyword("WHERE");
    let name = is_named.then(|| cursor.plain_name("a name")).transpose()?;
    cursor.skip_space();
    Ok(name)
}

fn refuse_label_expression(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.skip_space();
    match cursor.peek() {
        Some('!' | '%' | '(') => Err(cursor.error_here("`!`, `%` and brackets are not supported in labels and types")),
        Some('$') => Err(cursor.error_here("a parameter is a value, and cannot stand for a label or a type")),
        _ => Ok(()),
    }
}

/// A word that is all of a value in a property map.
fn lone_variable<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    let mut ahead = *cursor;
    let word = ahead.identifier().filter(|word| !LITERAL_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known)))?;
    ahead.skip_space();
    (ahead.sees(",") || ahead.sees("}")).then(|| *cursor = ahead)?;
    Some(word)
}
