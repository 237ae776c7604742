//! GraphML, as NetworkX, igraph, Gephi, yEd, TinkerPop and APOC write it. A vertex is named by its node's id.

use std::borrow::Cow;

use cfpq_core::budget::Account;
use cfpq_core::ids::VertexId;
use cfpq_core::rsm::value::Value;
use cfpq_core::text::spelling::cite;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, Labeller, directions};
use super::limits::{Expansion, MARKUP_DEPTH};
use super::table::cells::{declared_value, infer_value};
use super::{Reader, Text, json};
use crate::error::{Error, Result, refuse};
use crate::store::Builder;

/// The attributes that list a node's labels, for APOC and TinkerPop.
const NODE_LABELS: [&str; 2] = ["labels", "labelV"];
/// TinkerPop's key for an edge's label. APOC and Gephi put that in the tag.
const EDGE_LABEL: &str = "labelE";

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut document = Document {
        builder,
        labeller: Labeller::new(text, reader),
        expansion: Expansion::of(&text.content),
        account: reader.budget.account(),
        keys: FxHashMap::default(),
        defaults: Default::default(),
        open: Vec::new(),
        owners: Vec::new(),
        characters: Vec::new(),
        graphs: 0,
    };
    let mut xml = quick_xml::Reader::from_str(&text.content);
    xml.config_mut().expand_empty_elements = true;
    document.read(&mut xml).map_err(|error| error.at(text.line_of(xml.buffer_position() as usize)))?;
    if document.graphs > 1 {
        reader
            .warn_in(text, &format!("its {} graphs are read as one, in which an id means one vertex", document.graphs));
    }
    Ok(())
}

struct Document<'a> {
    builder: &'a mut Builder,
    labeller: Labeller<'a>,
    expansion: Expansion,
    account: Account,
    keys: FxHashMap<String, Key>,
    /// For nodes and for edges: the id of a key, and its text.
    defaults: [Vec<[String; 2]>; 2],
    open: Vec<Element>,
    owners: Vec<Owner>,
    /// The text of the innermost element that has a value.
    characters: Vec<u8>,
    graphs: usize,
}

/// A node or an edge that is open.
struct Owner {
    /// That of a node.
    vertex: Option<VertexId>,
    attributes: Attributes,
    has_caption: bool,
}

struct Key {
    name: String,
    /// `None` if the values are told by their look.
    kind: Option<&'static str>,
    is_list: bool,
}

enum Element {
    Root,
    /// With whether it is for nodes, and for edges.
    Key(String, [bool; 2]),
    Default,
    Graph {
        is_directed: bool,
    },
    Node,
    Edge {
        ends: [VertexId; 2],
        is_directed: bool,
    },
    /// With the id of its key.
    Data(String),
    Caption,
    Other,
}

impl Document<'_> {
    fn read(&mut self, xml: &mut quick_xml::Reader<&[u8]>) -> Result<()> {
        loop {
            let has_value = matches!(self.open.last(), Some(Element::Data(_) | Element::Caption | Element::Default));
            match xml.read_event().map_err(invalid)? {
                Event::Start(tag) => {
                    MARKUP_DEPTH.check(self.open.len() + 1)?;
                    let element = self.start(&tag)?;
                    self.account.push(&mut self.open, element)?;
                }
                Event::End(_) => self.end()?,
                Event::Text(text) if has_value => {
                    self.account.extend(&mut self.characters, text.unescape().map_err(invalid)?.as_bytes())?
                }
                Event::CData(text) if has_value => self.account.extend(&mut self.characters, &text)?,
                Event::Eof if !self.open.is_empty() => refuse!("the file ends inside an element, so it is cut short"),
                Event::Eof if self.graphs == 0 => refuse!("there is no `graph` in a `graphml` element"),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let required = |name: &str| {
            let element = || cite(&String::from_utf8_lossy(tag.local_name().as_ref()));
            attribute(tag, name)?.ok_or_else(|| Error::input(format!("this {} has no `{name}`", element())))
        };
        Ok(match (self.open.last(), tag.local_name().as_ref()) {
            (None, b"graphml") => Element::Root,
            (Some(Element::Root), b"key") => self.declare(required("id")?.into_owned(), tag)?,
            (Some(Element::Key(..)), b"default") => Element::Default,
            (Some(Element::Root | Element::Node | Element::Edge { .. }), b"graph") => {
                self.graphs += usize::from(self.owners.is_empty());
                Element::Graph { is_directed: attribute(tag, "edgedefault")?.is_none_or(|word| word != "undirected") }
            }
            (Some(Element::Graph { .. }), b"node") => {
                let vertex = self.builder.add_vertex(&required("id")?)?;
                self.builder.add_labels(vertex, &attribute(tag, "labels")?.unwrap_or_default())?;
                self.begin_owner(Some(vertex))?;
                Element::Node
            }
            (Some(&Element::Graph { is_directed }), b"edge") => {
                let ends =
                    [self.builder.add_vertex(&required("source")?)?, self.builder.add_vertex(&required("target")?)?];
                self.begin_owner(None)?;
                attribute(tag, "label")?.iter().try_for_each(|label| self.set(EDGE_LABEL, label))?;
                let stated = attribute(tag, "directed")?.map(|word| word == "true" || word == "1");
                Element::Edge { ends, is_directed: stated.unwrap_or(is_directed) }
            }
            (Some(Element::Graph { .. }), b"hyperedge") => {
                refuse!("a hyperedge is not read; write it as a node with an edge to each of its ends")
            }
            (_, b"node" | b"edge") if self.owners.is_empty() => refuse!("a node or an edge stands outside a `graph`"),
            (Some(Element::Node | Element::Edge { .. }), b"data") => Element::Data(required("key")?.into_owned()),
            // yEd keeps the captions among its drawing instructions.
            (_, b"NodeLabel" | b"EdgeLabel") if !self.owners.is_empty() => Element::Caption,
            _ => Element::Other,
        })
    }

    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Element::Data(key)) => {
                let characters = std::mem::take(&mut self.characters);
                self.set(&key, &String::from_utf8_lossy(&characters))?;
                self.account.free(characters);
            }
            Some(Element::Caption) => {
                let characters = std::mem::take(&mut self.characters);
                let text = String::from_utf8_lossy(&characters);
                // Further ones are notes, or the fields of a class.
                if let Some(owner) =
                    self.owners.last_mut().filter(|owner| !owner.has_caption && !text.trim().is_empty())
                {
                    owner.has_caption = true;
                    owner.attributes.set("label", &text, infer_value(text.trim()))?;
                }
                self.account.free(characters);
            }
            Some(Element::Default) => {
                let text = String::from_utf8_lossy(&self.characters).into_owned();
                self.characters.clear();
                let Some(Element::Key(id, domains)) = self.open.last() else { return Ok(()) };
                for (defaults, _) in self.defaults.iter_mut().zip(domains).filter(|(_, applies)| **applies) {
                    self.account.charge(id.len() + text.len())?;
                    self.account.push(defaults, [id.clone(), text.clone()])?;
                }
            }
            Some(Element::Node) => {
                if let Some(Owner { vertex: Some(vertex), attributes, .. }) = self.owners.pop() {
                    attributes.give_vertex(vertex, self.builder)?;
                }
            }
            Some(Element::Edge { ends, is_directed }) => {
                if let Some(Owner { attributes, .. }) = self.owners.pop() {
                    directions(ends, is_directed)
                        .try_for_each(|ends| self.labeller.add(ends, &attributes, self.builder).map(drop))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, id: String, tag: &BytesStart<'_>) -> Result<Element> {
        let name = attribute(tag, "attr.name")?.map_or_else(|| id.clone(), Cow::into_owned);
        let stated = attribute(tag, "attr.type")?.unwrap_or_default();
        let kind = ["boolean", "int", "long", "float", "double", "string"].into_iter().find(|&kind| kind == stated);
        let domain = attribute(tag, "for")?.unwrap_or("all".into());
        self.account.charge(id.len() + name.len())?;
        self.account.reserve_entry(&mut self.keys)?;
        self.keys.insert(id.clone(), Key { name, kind, is_list: attribute(tag, "attr.list")?.is_some() });
        Ok(Element::Key(id, ["node", "edge"].map(|each| domain == each || domain == "all")))
    }

    fn begin_owner(&mut self, vertex: Option<VertexId>) -> Result<()> {
        let attributes = Attributes::new(self.account.budget());
        self.account.push(&mut self.owners, Owner { vertex, attributes, has_caption: false })?;
        let domain = usize::from(vertex.is_none());
        let defaults = std::mem::take(&mut self.defaults[domain]);
        for [key, text] in &defaults {
            self.expansion.add(4 + key.len() + text.len())?;
            self.set(key, text)?;
        }
        self.defaults[domain] = defaults;
        Ok(())
    }

    /// Gives the innermost node or edge a value. APOC uses keys that it does not declare.
    fn set(&mut self, key: &str, text: &str) -> Result<()> {
        let Some(Owner { vertex, attributes, .. }) = self.owners.last_mut().filter(|_| !text.trim().is_empty()) else {
            return Ok(());
        };
        let (name, kind, is_list) =
            self.keys.get(key).map_or((key, None, false), |key| (&key.name, key.kind, key.is_list));
        self.expansion.repeat(name.len(), 1)?;
        if let Some(vertex) = vertex.filter(|_| NODE_LABELS.contains(&name)) {
            return Ok(self.builder.add_labels(vertex, text)?);
        }
        if vertex.is_none() && name == EDGE_LABEL {
            return attributes.state_label(text);
        }
        let list = if is_list { json::list(text.trim(), self.account.budget())? } else { None };
        let value = match (kind, text.trim()) {
            _ if list.is_some() => list,
            (None, word) => Some(infer_value(word)),
            (Some("string"), _) => declared_value("string", text),
            (Some("boolean"), digit @ ("0" | "1")) => Some(Value::Boolean(digit == "1")),
            (Some(kind), word) => declared_value(kind, word),
        };
        let Some(value) = value else {
            refuse!("{} of the key {} is not of type {}", cite(text), cite(name), kind.unwrap_or_default())
        };
        attributes.set(name, text, value)
    }
}

fn attribute<'t>(tag: &'t BytesStart<'_>, name: &str) -> Result<Option<Cow<'t, str>>> {
    // The check for repeated attributes would take time in the square of their number.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(invalid)?;
        if attribute.key.as_ref() == name.as_bytes() {
            return attribute.unescape_value().map(Some).map_err(invalid);
        }
    }
    Ok(None)
}

fn invalid(error: impl std::fmt::Display) -> Error {
    Error::input(format!("not valid XML: {}", String::from_iter(error.to_string().chars().take(300))))
}
