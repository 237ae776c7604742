//! Terminals against a graph's types.

use cfpq_core::rsm::terminal::{Direction, Terminal};
use cfpq_core::source::type_names::TypeNames;

use crate::words::machine;

/// In `types`, a name that ends in `!` has no edges. `expected` has `^` for backwards and `~` for both ways.
#[track_caller]
fn check(grammar: &str, types: &str, expected: &str) {
    // In CNF the first terminal is the fact of the start.
    let rsm = machine(grammar);
    let Terminal::Edge(test) = &rsm.terminals[usize::from(rsm.has_facts)] else { panic!("{grammar} takes no step") };
    let types: Vec<_> = types.split(' ').collect();
    let names = TypeNames::new(types.iter().map(|name| name.trim_end_matches('!')));
    let found = names.resolve(test, |id| !types[id as usize].ends_with('!'));
    let shown = found.iter().map(|found| {
        let mark = match found.direction {
            Direction::Outgoing => "",
            Direction::Incoming => "^",
            Direction::Both => "~",
        };
        format!("{mark}{}{}", types[found.id as usize], found.index.map_or(String::new(), |index| format!("={index}")))
    });
    assert_eq!(shown.collect::<Vec<_>>().join(" "), expected, "{grammar}");
}

#[test]
fn a_name_matches_itself_only() {
    check("a", "ab a A", "a");
    check("^a", "a", "^a");
    check("a", "ab", "");
    check("-[:b|a|b]-", "a b c", "~a ~b");
    check("<--", "b a", "^b ^a");
}

#[test]
fn a_reversed_name_falls_back_unless_it_has_edges() {
    check("x_r", "x x_r", "x_r");
    check("x_r", "x x_r!", "^x");
    check("^x_r", "x", "x");
    check("`x y_r`", "x", "");
    check("-[:x_r]->", "x", "");
    check("x_R", "x", "");
    check("s\nX_R\ns -> X_R", "X", "^X");
    check("S abar\nCount:\nS", "a", "^a");
    check("S abar\nCount:\nS", "a abar", "abar");
    check("abar", "a", "");
}

#[test]
fn an_index_is_what_lies_between_the_two_parts() {
    check("load_{i}", "load_7 load_ load_x store_7 load_007", "load_7=7 load_x=x load_007=007");
    check("a{i}a", "a aa aba", "aba=b");
    check("load_{i}", "load_7 load_r_7 load_7_r load_r", "load_7=7 load_r=r");
    check("load_{i}_r", "load_7 load_8", "^load_7=7 ^load_8=8");
    check("load_{i}_r", "load_7 load_7_r", "load_7_r=7");
    check("S load_r_i\nCount:\nS", "load_7 load_r_7", "load_r_7=7");
    check("S load_r_i\nCount:\nS", "load_7 load_r_7!", "^load_7=7");
    check("S fbar_i\nCount:\nS", "f_3", "^f_3=3");
}
