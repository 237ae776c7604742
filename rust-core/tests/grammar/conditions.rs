//! Conditions on properties. The truths are those of Cypher's manual; a test in a real Neo4j compares more.

use cfpq_core::budget::Budget;
use cfpq_core::grammar::{CompileOptions, compile, parse_value, printer};
use cfpq_core::rsm::value::{Interner, Params, Value};

/// The truth of `condition` for a node whose every property is `value`.
fn truth(condition: &str, value: &str) -> Option<bool> {
    let holds = |condition: String| {
        let params = Params::from([("evil".to_owned(), Value::String("' OR true".into()))]);
        let options = CompileOptions { params: Some(&params), ..Default::default() };
        let rsm = compile(&format!("(x WHERE {condition})"), &options).unwrap();
        assert_eq!(compile(&printer::machine(&rsm), &options).unwrap().terminals, rsm.terminals);
        let filter = rsm.terminals[0].filter().unwrap();
        filter.predicate.as_ref().unwrap().holds(&vec![parse_value(value).unwrap(); filter.keys.len()])
    };
    match (holds(condition.to_owned()), holds(format!("NOT ({condition})"))) {
        (false, false) => None,
        (truth, negated) => Some(truth).filter(|_| truth != negated),
    }
}

#[test]
fn conditions_are_true_false_or_null_as_in_cypher() {
    let (yes, no) = (Some(true), Some(false));
    for (condition, value, expected) in [
        ("x.p = 1.0", "1", yes),
        ("x.p = 9007199254740992.0", "9007199254740993", no),
        ("x.p < 9223372036854775808.0", "9223372036854775807", yes),
        ("x.p = -9223372036854775808", "-0x8000000000000000", yes),
        ("x.p = x.q", "NaN", no),
        ("x.p <> x.q", "NaN", yes),
        ("x.p < 1", "NaN", no),
        ("x.p < 'a'", "NaN", None),
        ("x.p < Infinity", "1e-3", yes),
        ("x.p = '1'", "1", no),
        ("x.p = null", "null", None),
        ("x.p IS NULL AND NOT x.p IS NOT NULL", "null", yes),
        ("x.p > 1 OR true", "null", yes),
        ("x.p > 1 AND false", "null", no),
        ("x.p > 1 XOR true", "null", None),
        ("true OR x.p AND false", "true", yes),
        ("1 < x.p <= 5 < 6", "5", yes),
        ("1 < x.p < 5", "5", no),
        ("x.p IN [1, 2.0]", "2", yes),
        ("x.p IN [1, null]", "2", None),
        ("x.p IN []", "null", no),
        ("2 IN [1, x.p]", "2", yes),
        ("x.p = [1, null]", "[2, 3]", no),
        ("x.p = [1, null]", "[1, 3]", None),
        ("x.p < [1, 0]", "[1]", yes),
        ("x.p STARTS WITH 'a' AND x.p ENDS WITH \"\\u00e9\" AND x.p CONTAINS '\\''", "'a\\'é'", yes),
        ("x.p CONTAINS '1'", "1", None),
        ("x.p < '\\ud835\\udd38'", "'\\uffee'", yes),
        ("x.p = $evil", "'a'", no),
        ("x.p < date('2024-03-01')", "date('2024-02-29')", yes),
        ("x.p < localdatetime('2024-03-01T00:00')", "date('2024-02-29')", None),
        ("x.p < datetime('2024-03-01T12:00Z')", "datetime('2024-03-01T12:30+01:00')", yes),
        ("x.p = time('12:00Z')", "time('13:00+01:00')", no),
        ("x.p = duration('PT90M')", "duration('PT1H30M')", yes),
        ("x.p < duration('P2D')", "duration('P1D')", None),
        ("1 + x.p * 2 - 3 = 4", "3", yes),
        ("x.p - 1 - 1 IN [1]", "3", yes),
        ("-x.p / 2 = -3 AND -x.p % 2 = -1 AND x.p / 2.0 = 3.5", "7", yes),
        ("x.p / 0 = 1", "1.0", None),
        ("x.p + 1 > 0", "9223372036854775807", None),
        ("x.p + 1 + 'b' + 1e10 = 'a1b1.0E10'", "'a'", yes),
        ("0 + x.p + [2] = [0, 1, 2]", "[1]", yes),
        ("x.p + duration('P1M') = date('2024-02-29')", "date('2024-01-31')", yes),
        ("x.p - duration('PT25H') = date('2020-01-01')", "date('2020-01-02')", yes),
        ("x.p + duration('P1DT2H') = time('01:00+01:00')", "time('23:00+01:00')", yes),
        ("x.p * 1.5 = duration('P1M16DT17H14M34.5S')", "duration('P1M1DT1S')", yes),
        ("x.p * 0.1 = duration('P3DT1H2M54.599999999S')", "duration('P1M')", yes),
        // The clocks in Paris went forward on 31 March 2024, and back on 27 October.
        ("x.p + duration('P1D') = x.p + duration('PT23H')", "datetime('2024-03-30T12:00[Europe/Paris]')", yes),
        ("x.p = datetime('2024-03-31T03:30+02:00[Europe/Paris]')", "datetime('2024-03-31T02:30[Europe/Paris]')", yes),
        ("x.p = x.p + duration('PT1H') > x.p", "datetime('2024-10-27T02:30[Europe/Paris]')", yes),
        ("x.p = 1152921504606846976.0 > x.p", "1152921504606846976", yes),
    ] {
        assert_eq!(truth(condition, value), expected, "{condition} for {value}");
    }
}

#[test]
fn what_is_not_supported_is_pointed_at() {
    for (grammar, message, column) in [
        ("(n WHERE n.a ^ 1 > 2)", "not supported", 14),
        ("(n WHERE size(n.a) > 2)", "functions", 10),
        ("(n WHERE n.a != 2)", "`<>`", 14),
        ("(n WHERE m.a = 2)", "`m` is not known", 10),
        ("-[r WHERE r.a = $min]->", "parameter `min`", 17),
        ("({a: 'x})", "never closed", 6),
        ("({a: 99999999999999999999})", "64 bits", 6),
        ("({a: date('2023-02-29')})", "date('2024-03-01')", 11),
        ("-[r WHERE (r.a = 1]->", "`)`", 19),
    ] {
        let error = compile(grammar, &CompileOptions::default()).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains(&format!("column {column}:")), "{grammar}: {error}");
    }
}

#[test]
fn deep_conditions_are_refused_on_a_small_stack() {
    let refuse = || {
        ["NOT ", "(", "["].map(|prefix| {
            let grammar = format!("(n WHERE {}n.a)", prefix.repeat(200_000));
            compile(&grammar, &CompileOptions::default()).unwrap_err().to_string()
        })
    };
    let errors = std::thread::Builder::new().stack_size(256 << 10).spawn(refuse).unwrap().join().unwrap();
    assert!(errors.iter().all(|error| error.contains("too many nested")), "{errors:?}");
}

#[test]
fn variables_hold_values_by_equality() {
    let mut values = Interner::new(&Budget::unlimited());
    let mut id = |value: Value| values.id(&value).unwrap();
    assert_eq!(id(Value::of_index("7")), id(Value::float(7.0)));
    assert_ne!(id(Value::of_index("007")), id(Value::Integer(7)));
    assert_ne!(id(Value::of_index("-0")), id(Value::Integer(0)));
    assert_eq!((id(Value::Null), id(Value::float(f64::NAN))), (None, None));
}

#[test]
fn only_the_equalities_that_must_hold_are_offered_to_an_index() {
    for (test, expected) in [
        ("({p: 1, q: 2})", "p=1 q=2"),
        ("(x WHERE 1 = x.p AND (x.q = 2 AND x.r > 3))", "p=1 q=2"),
        ("(x WHERE x.p = 1 OR x.q = 2)", ""),
        ("(x WHERE NOT x.p = 1 AND x.q = 2)", "q=2"),
        ("(x WHERE (x.p = 1) = false AND x.q = x.r)", ""),
        ("(x WHERE 0 < x.p < 5 AND x.q IN [x.p, 1] AND x.r = 3)", "r=3"),
    ] {
        let rsm = compile(test, &CompileOptions::default()).unwrap();
        let filter = rsm.terminals[0].filter().unwrap();
        let mut found =
            Vec::from_iter(filter.predicate.as_ref().unwrap().equalities().into_iter().map(|(key, value)| {
                let Value::Integer(value) = value else { panic!("{value:?} in {test}") };
                format!("{}={value}", filter.keys[key])
            }));
        found.sort();
        assert_eq!(found.join(" "), expected, "{test}");
    }
}
