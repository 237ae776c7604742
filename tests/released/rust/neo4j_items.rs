//! Each public item of the crate `cfpq-neo4j`, with its signature. The compiler checks them, and no JVM starts.
#![expect(dead_code, reason = "checked by the compiler")]

use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use cfpq::{Result, Source};
use cfpq_neo4j::{Database, Node, Relationship};
use serde_json::Value;

use crate::library_items::implements;

fn databases<Home: AsRef<Path>, Libraries: IntoIterator<Item: AsRef<Path>>>() {
    let _: fn(Home, Libraries) -> Result<Database> = Database::open;
    let _: fn(&Database, &str) -> Result<()> = Database::execute;
    let _: fn(&Database, &str) -> Result<Vec<Node>> = Database::nodes;
    implements!(Database: Source<Vertex = Node, Edge = Relationship> + Unpin + UnwindSafe + RefUnwindSafe + 'static);
}

fn nodes() {
    let _: fn(&Node) -> &str = Node::id;
    let _: fn(&Node, &str) -> bool = Node::has_label;
    let _: for<'a> fn(&'a Node, &str) -> Option<&'a Value> = Node::property;
    implements!(Node: Clone + Debug + Eq + Hash + Unpin + UnwindSafe + RefUnwindSafe + 'static);
}

fn relationships() {
    let _: fn(&Relationship) -> &str = Relationship::id;
    let _: fn(&Relationship) -> &str = Relationship::type_name;
    let _: for<'a> fn(&'a Relationship, &str) -> Option<&'a Value> = Relationship::property;
    implements!(Relationship: Clone + Debug + AsRef<str> + Unpin + UnwindSafe + RefUnwindSafe + 'static);
}
