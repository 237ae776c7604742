//! What users of a released version can write. These tests are added to and never edited: see the README.

mod cases;
mod commands;
mod examples;
mod explain_json;
mod forest_json;
mod graph_files;
mod library_items;
mod neo4j_items;
mod program;
