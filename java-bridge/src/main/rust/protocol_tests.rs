//! Holds this side of the bridge to `PROTOCOL.md`, as `ProtocolTest.java` holds the other.

use cfpq_core::grammar::parse_value;
use cfpq_core::rsm::value::{Float, Value};

use crate::protocol::{KIND_BITS, NONE, Reply, algorithm, event, format, mode, order, record, tag, touch};
use crate::values;
use crate::words::{Reader, Write};

/// The rows of the first table under a heading, without the backticks around their cells.
fn table(heading: &str) -> Vec<Vec<&'static str>> {
    let lines = include_str!("../../../PROTOCOL.md").lines();
    let section = lines.skip_while(|line| !line.starts_with('#') || line.trim_start_matches(['#', ' ']) != heading);
    let rows = section.skip_while(|line| !line.starts_with("|---")).skip(1).map_while(|line| line.strip_prefix('|'));
    rows.map(|row| row.split_terminator('|').map(|cell| cell.trim().trim_matches('`')).collect()).collect()
}

#[track_caller]
fn check(heading: &str, codes: &[(&str, i64)]) {
    let documented = table(heading).into_iter().map(|row| (row[0], row[1].parse().unwrap()));
    assert_eq!(Vec::from_iter(documented), codes, "{heading}");
}

#[test]
fn the_codes_are_those_of_the_document() {
    check("Constants", &[("KIND_BITS", KIND_BITS.into()), ("NONE", NONE)]);
    check("Records", record::ALL);
    check("Touches", touch::ALL);
    check("Orders", order::ALL);
    check("Algorithms", algorithm::ALL);
    check("Formats", format::ALL);
    check("Path modes", mode::ALL);
    check("Tree events", event::ALL);
    check("Value tags", tag::ALL);
    let replies = [
        ("LAST_ROWS", Reply::LastRows),
        ("ROWS", Reply::Rows),
        ("PAUSED", Reply::Paused),
        ("NODES_WANTED", Reply::NodesWanted),
        ("COVER_WANTED", Reply::CoverWanted),
        ("EDGES_WANTED", Reply::EdgesWanted),
        ("NAMES_WANTED", Reply::NamesWanted),
        ("BUSY", Reply::Busy),
        ("FACTS_WANTED", Reply::FactsWanted),
    ];
    check("Replies", &replies.map(|(name, reply)| (name, reply as i64)));
}

#[test]
fn the_calls_are_those_of_the_document() {
    let (_, entry_points) = include_str!("exports.rs").split_once("\nentry_points! {").unwrap();
    let heads = entry_points.lines().take_while(|&line| line != "}").filter_map(|line| line.strip_prefix("    fn "));
    let exported = heads.map(|head| {
        let (name, arguments) = head.split_once(')').unwrap().0.split_once('(').unwrap();
        let types = arguments.split(", ").skip(1).map(|argument| match argument.split_once(": ").unwrap().1 {
            "JLongArray<'call>" => "long[]",
            primitive => primitive.trim_start_matches('j'),
        });
        (name, Vec::from_iter(types))
    });
    let documented =
        table("Calls").into_iter().map(|row| (row[0], Vec::from_iter(row[1].split_whitespace().step_by(2))));
    assert_eq!(Vec::from_iter(exported), Vec::from_iter(documented));
}

#[test]
fn the_documents_values_are_read_as_its_examples() {
    let rows = table("Value tags");
    assert_eq!(rows.len(), tag::ALL.len());
    for row in rows {
        let expected = match row[0] {
            "POINT" => Value::Point(7203, [Float(1.5), Float(0.0)].into()),
            "OPAQUE" => Value::Opaque("a".into()),
            _ => parse_value(row[3]).unwrap(),
        };
        let mut params = vec![1];
        params.put_str("example");
        params.extend(row[4].split(' ').map(|word| match word.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16).unwrap(),
            None => word.parse().unwrap(),
        }));
        let mut reader = Reader::new(&params);
        assert_eq!(values::params(&mut reader).unwrap()["example"], expected);
        assert!(reader.is_empty(), "{}", row[0]);
    }
}
