//! Suggestions for names that do not exist.

use cfpq_core::text::spelling::{hint, near, nearest};

#[test]
fn suggests_only_plausible_names() {
    let types = ["subClassOf", "type", "KNOWS", "a", "b"];
    assert_eq!(near("subclasof", types), ["subClassOf"]);
    assert_eq!(near("tpye", types), ["type"]);
    assert_eq!(near("knows", types), ["KNOWS"]);
    assert_eq!(near("A", types), ["a"]);
    assert!(near("c", types).is_empty());
    assert_eq!(hint("typ", types), "; did you mean `type`?");
}

#[test]
fn always_finds_a_nearest_key() {
    let keys = ["start", "targetNodes", "params", "strict", "tree"];
    assert_eq!(nearest("targets", keys), Some("targetNodes"));
    assert_eq!(nearest("strat", keys), Some("start"));
    assert_eq!(nearest("x", []), None);
}
