//! The Rust examples, each against its `.out` file. They are modules here, so that none needs a program of its own.

use std::cell::RefCell;

thread_local! {
    static PRINTED: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Takes the place of the standard macro in the modules below.
macro_rules! println {
    ($($argument:tt)*) => {{
        let line = format!($($argument)*);
        super::PRINTED.with_borrow_mut(|printed| printed.extend([&line, "\n"]))
    }};
}

#[path = "../examples/calculator.rs"]
mod calculator;
#[path = "../examples/manual.rs"]
mod manual;
#[path = "../examples/may_alias.rs"]
mod may_alias;
#[path = "../examples/mirrored_route.rs"]
mod mirrored_route;
#[path = "../examples/same_generation.rs"]
mod same_generation;
#[path = "../examples/sql_strings.rs"]
mod sql_strings;
#[path = "../examples/taint.rs"]
mod taint;

#[track_caller]
fn check(example: fn() -> cfpq::Result<()>, expected: &str) {
    example().unwrap();
    assert_eq!(PRINTED.take(), expected);
}

#[test]
fn the_manuals_example_holds() {
    check(manual::main, "");
}

#[test]
fn the_examples_print_what_they_did() {
    check(calculator::main, include_str!("../examples/calculator.out"));
    check(may_alias::main, include_str!("../examples/may_alias.out"));
    check(mirrored_route::main, include_str!("../examples/mirrored_route.out"));
    check(same_generation::main, include_str!("../examples/same_generation.out"));
    check(sql_strings::main, include_str!("../examples/sql_strings.out"));
    check(taint::main, include_str!("../examples/taint.out"));
}
