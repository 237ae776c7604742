//! Small files in the shapes of public bug reports, from `tests/inputs`.
//!
//! A line of `cases.tsv` has the arguments, the sorted rows, and a word that standard error must hold. The rows `any`
//! allow an answer or an error, and `error` demands one.

use std::fs;
use std::path::Path;

use crate::outcome::run_in;

#[test]
fn every_reported_shape() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs");
    for case in fs::read_to_string(folder.join("cases.tsv")).unwrap().lines().skip(1) {
        let [command, rows, word] = Vec::from_iter(case.split('\t'))[..] else { panic!("{case}") };
        let parts = command.split('"').enumerate();
        let arguments =
            parts.flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        let outcome = run_in(&folder, &Vec::from_iter(arguments));
        assert!(outcome.err.contains(word), "{command}: {}", outcome.err);
        match rows {
            "any" => assert!(outcome.status <= 1, "{command}: {}", outcome.err),
            "error" => outcome.fails(1, word),
            _ => assert_eq!(outcome.rows().join(", ").replace('\t', " "), rows, "{command}"),
        }
    }
}
