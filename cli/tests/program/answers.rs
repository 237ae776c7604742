//! The case files.

use cfpq_judge::Pairs;
use cfpq_judge::cases::{self, Expected};

use crate::outcome::run;
use crate::tables::tables;

#[test]
fn every_case_file() {
    for case in cases::all() {
        let Some([edges, nodes]) = tables(&case.graph) else { continue };
        let list =
            |listed: &Option<Vec<u32>>| listed.iter().flatten().map(|vertex| format!("{vertex}\n")).collect::<String>();
        let contents = [edges, nodes, case.grammar.clone(), list(&case.ends.from), list(&case.ends.to)];
        let files: Vec<_> = ["edges", "nodes", "grammar", "from", "to"]
            .into_iter()
            .zip(contents.iter().map(String::as_bytes))
            .collect();
        let mut flags: Vec<String> =
            case.params.iter().map(|(name, value)| format!("--param={name}={value}")).collect();
        flags.extend(case.start.iter().map(|start| format!("--start={start}")));
        flags.extend(case.ends.from.iter().map(|_| "--from-file=from".to_owned()));
        flags.extend(case.ends.to.iter().map(|_| "--to-file=to".to_owned()));
        let outcome = run(
            &files,
            &Vec::from_iter(
                ["reach", "edges", "grammar", "--nodes=nodes"].into_iter().chain(flags.iter().map(String::as_str)),
            ),
        );
        match &case.expected {
            Expected::Pairs(pairs) => {
                assert_eq!(&outcome.pairs().collect::<Pairs>(), pairs, "{}", case.name);
                assert_eq!(outcome.rows().len(), pairs.len(), "{}", case.name);
            }
            Expected::Error(message) => outcome.fails(1, message),
            Expected::Unstated => panic!("{} has no answer", case.name),
        }
    }
}
