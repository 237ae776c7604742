//! Grammar text in, machines and messages out.

mod conditions;
mod cypher;
mod errors;
mod explain;
mod formats;
mod groups;
mod limits;
mod random;
mod rules;
mod spelling;
mod type_names;
mod words;
