//! An embedded Neo4j as a [`cfpq::Source`]. It needs a JVM, which it starts in this process, and Neo4j's jars.
//!
//! ```no_run
//! use cfpq::Grammar;
//! use cfpq_neo4j::Database;
//!
//! let database = Database::open("/var/lib/neo4j", ["/usr/share/neo4j/lib"])?;
//! let lions = database.nodes("MATCH (node:Taxon {name: 'lion'}) RETURN node")?;
//! for pair in "S -> IS_A S? ^IS_A".parse::<Grammar>()?.on(&database).from(lions).pairs()? {
//!     println!("{:?}", pair?.1.property("name"));
//! }
//! # Ok::<(), cfpq::Error>(())
//! ```
#![warn(missing_docs)]

mod database;
mod entity;
mod jvm;

pub use database::Database;
pub use entity::{Node, Relationship};
