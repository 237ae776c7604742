//! What `--algorithm gpu` refuses, which takes no adapter.

use crate::outcome::run;

const GRAPH: &[(&str, &[u8])] = &[("g", b"0 1 a\n")];

#[test]
fn only_pairs_and_counts_come_from_the_gpu() {
    for (command, result) in [
        (&["paths"][..], "paths"),
        (&["subgraph"], "a subgraph"),
        (&["forest"], "a forest"),
        (&["watch"], "a watch"),
        (&["refine", "-e", "a+"], "a refinement"),
    ] {
        let outcome = run(GRAPH, &[command, &["g", "-e", "a", "--algorithm", "gpu"]].concat());
        outcome.fails(1, &format!("the algorithm `gpu` gives pairs and counts, and not {result}"));
    }
}

/// Vulkan's loader is told of no driver. The graph is missing too, since the adapter is looked for first.
#[test]
#[cfg(target_os = "linux")]
fn no_adapter_or_no_feature_is_an_error() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_cfpq"))
        .args(["reach", "no such graph", "-e", "a", "--algorithm", "gpu"])
        .envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, "no such driver.json")))
        .output()
        .unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    // Another package of the same build may have given the library the feature.
    let lacks_feature = !cfg!(feature = "gpu") && error.contains("--features gpu");
    assert!(error.contains("no GPU adapter was found") || lacks_feature, "{error}");
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
}
