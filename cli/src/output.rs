//! Names as they are written in each kind of output, so that they stay text.

use std::borrow::Cow;

/// In tab-separated text: as it is, but for what would break the row.
pub fn tabbed(name: &str) -> Cow<'_, str> {
    if !name.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r')) {
        return name.into();
    }
    name.replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r").into()
}

/// In an edge list that this program reads back.
pub fn spaced(name: &str) -> Cow<'_, str> {
    let is_plain = !name.contains(|each: char| each.is_whitespace() || ",;|".contains(each))
        && !name.starts_with(['"', '#', '/', '<'])
        && name != "%"
        && name.strip_prefix('\'').is_none_or(|rest| !rest.ends_with('\''));
    if is_plain { name.into() } else { quoted(name).into() }
}

/// In CSV. A spreadsheet would run a cell that begins like a formula, so that gets an apostrophe.
pub fn csv(name: &str) -> Cow<'_, str> {
    let is_number =
        name.strip_prefix('-').is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()));
    if name.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number {
        quoted(&format!("'{name}")).into()
    } else if name.contains([',', ';', '"', '\t', '\n', '\r']) || name.starts_with([' ', '#']) || name.ends_with(' ') {
        quoted(name).into()
    } else {
        name.into()
    }
}

pub fn json(name: &str) -> Cow<'_, str> {
    serde_json::Value::from(name).to_string().into()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
