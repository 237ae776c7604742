//! Does untrusted input reach a sink? A call returns only to its own site, and the path is the evidence.

use cfpq::{Graph, Result, choice, outgoing, recursive, vertex};

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Assign,
    Call(u32),
    Return(u32),
}

pub fn main() -> Result<()> {
    // name = trim(input); query = name; title = trim("Hello"); page = title;
    let program = Graph::from_iter([
        ("input", Flow::Call(1), "trim.text"),
        ("greeting", Flow::Call(2), "trim.text"),
        ("trim.text", Flow::Assign, "trim.result"),
        ("trim.result", Flow::Return(1), "name"),
        ("trim.result", Flow::Return(2), "title"),
        ("name", Flow::Assign, "query"),
        ("title", Flow::Assign, "page"),
    ]);
    let step =
        |kind: Flow| outgoing(move |&edge| edge == kind).then(&vertex(|_| true)).map(|(_, to)| format!(" -> {to}"));
    let flow = recursive(|flow| {
        let call = |site| step(Flow::Call(site)).then(&flow).then(&step(Flow::Return(site)));
        let calls = choice([1, 2].map(call))
            .map(|((enter, inside), leave): ((String, String), String)| [enter, inside, leave].concat());
        step(Flow::Assign).or(&calls).many().map(|steps| steps.concat())
    });
    for sink in ["query", "page"] {
        match flow.on(&program).from(["input"]).to([sink]).values()?.next().transpose()? {
            Some(path) => println!("{sink} is tainted: input{path}"),
            None => println!("{sink} is clean"),
        }
    }
    Ok(())
}
