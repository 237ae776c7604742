//! Edges and vertices that come with named attributes, as in GraphML, DOT and NetworkX's edge lists.

use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::VertexId;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;

use super::table::columns::{LABEL, rank};
use super::{Reader, Text};
use crate::Result;
use crate::store::{Builder, Properties};

/// Those of one edge or vertex. Of two with one key, the later holds.
pub struct Attributes {
    list: Vec<Attribute>,
    /// An edge's label, where the file has a place for that apart from the attributes.
    stated_label: Option<String>,
    account: Account,
}

struct Attribute {
    key: String,
    value: Value,
    /// If it could be an edge's label: how well its key fits, and its text.
    as_label: Option<(usize, String)>,
}

/// Adds edges, each with the label that its attributes give it.
pub struct Labeller<'a> {
    text: &'a Text,
    reader: &'a Reader<'a>,
    default: Option<&'a str>,
    has_told_of_rival: bool,
}

impl Attributes {
    pub fn new(budget: &Budget) -> Self {
        Self { list: Vec::new(), stated_label: None, account: budget.account() }
    }

    pub fn state_label(&mut self, label: &str) -> Result<()> {
        self.account.charge(label.len())?;
        self.stated_label = Some(label.trim().to_owned()).filter(|label| !label.is_empty());
        Ok(())
    }

    /// `text` is `value` as it was written.
    pub fn set(&mut self, key: &str, text: &str, value: Value) -> Result<()> {
        // APOC repeats a stated label as an attribute.
        if key == "label" && self.stated_label.as_deref() == Some(text) {
            return Ok(());
        }
        // A number is a label only under that very name: `p` and `type` are as often measurements and codes.
        let may_be_label = matches!(value, Value::String(_)) || key.eq_ignore_ascii_case("label");
        let as_label = may_be_label.then(|| rank(key, LABEL)).flatten().map(|rank| (rank, text.trim().to_owned()));
        self.account.charge(key.len() + value.heap_bytes() + as_label.as_ref().map_or(0, |label| label.1.len()))?;
        Ok(self.account.push(&mut self.list, Attribute { key: key.to_owned(), value, as_label })?)
    }

    /// About the bytes that they would take in a file.
    pub fn size(&self) -> usize {
        self.list.iter().map(|each| 4 + if let Value::String(text) = &each.value { text.len() } else { 0 }).sum()
    }

    pub fn give_vertex(&self, vertex: VertexId, builder: &mut Builder) -> Result<()> {
        self.store(None, vertex.index(), &mut builder.node_properties, &mut builder.account)
    }

    /// Gives an edge that is there already these as well.
    pub fn give_edge(&self, edge: usize, builder: &mut Builder) -> Result<()> {
        let label = self.label();
        label.iter().try_for_each(|(_, label)| builder.relabel(edge, label))?;
        self.store(label.map(|label| label.0), edge, &mut builder.edge_properties, &mut builder.account)
    }

    /// The key and the text of the edge's label.
    fn label(&self) -> Option<(&str, &str)> {
        let labels = self.list.iter().rev().filter_map(|each| Some((&each.key, each.as_label.as_ref()?)));
        let (key, (_, text)) = labels.min_by_key(|(_, label)| label.0)?;
        (!text.is_empty()).then_some((key, text))
    }

    fn store(&self, except: Option<&str>, at: usize, properties: &mut Properties, account: &mut Account) -> Result<()> {
        for each in self.list.iter().filter(|each| Some(&*each.key) != except && each.value != Value::Null) {
            let column = properties.intern(&each.key, account)?;
            properties.set(column, at, each.value.clone(), account)?;
        }
        Ok(())
    }
}

impl<'a> Labeller<'a> {
    pub fn new(text: &'a Text, reader: &'a Reader<'a>) -> Self {
        Self { text, reader, default: None, has_told_of_rival: false }
    }

    /// Returns the edge's position.
    pub fn add(&mut self, ends: [VertexId; 2], attributes: &Attributes, builder: &mut Builder) -> Result<usize> {
        let (key, label) = match &attributes.stated_label {
            Some(label) => (None, Some(label.as_str())),
            None => attributes.label().unzip(),
        };
        let label = label.unwrap_or_else(|| self.default.get_or_insert_with(|| self.reader.default_label(self.text)));
        let edge = builder.join(ends, label)?;
        let is_rival = |each: &&Attribute| {
            Some(&*each.key) != key && each.as_label.as_ref().is_some_and(|(_, text)| text != label && !text.is_empty())
        };
        if !self.has_told_of_rival
            && let Some(rival) = attributes.list.iter().find(is_rival)
        {
            self.has_told_of_rival = true;
            let (label, rival) = (cite(label), cite(&rival.key));
            self.reader.warn_in(
                self.text,
                &format!("an edge has the label {label}, and its {rival} is a property, which a pattern can test"),
            );
        }
        attributes.store(key, edge, &mut builder.edge_properties, &mut builder.account).map(|()| edge)
    }
}

/// The edges that one edge of a file stands for: one with no direction runs both ways.
pub fn directions([tail, head]: [VertexId; 2], is_directed: bool) -> impl Iterator<Item = [VertexId; 2]> {
    [[tail, head], [head, tail]].into_iter().take(if is_directed || tail == head { 1 } else { 2 })
}
