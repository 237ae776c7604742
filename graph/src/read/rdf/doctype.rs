//! XML allows an entity's text in either kind of quotes, and the parser of RDF/XML only in double ones.

use cfpq_core::budget::Account;
use quick_xml::events::Event;

use crate::Result;

const DECLARATION: &str = "<!ENTITY";
const QUOTE: &str = "&quot;";

/// A copy of `content` with the same lines, if it declares an entity in single quotes.
pub fn with_double_quotes(content: &str, account: &mut Account) -> Result<Option<String>> {
    let Some((prolog, body)) = prolog_len(content).and_then(|len| content.split_at_checked(len)) else {
        return Ok(None);
    };
    if !prolog.split(DECLARATION).skip(1).any(|declaration| single_quoted(declaration).is_some()) {
        return Ok(None);
    }
    let size = content.len() + prolog.matches('"').count() * QUOTE.len();
    account.charge(size)?;
    let mut copy = String::with_capacity(size);
    for (at, part) in prolog.split(DECLARATION).enumerate() {
        copy += if at > 0 { DECLARATION } else { "" };
        match single_quoted(part).filter(|_| at > 0) {
            Some([name, text, rest]) => copy.extend([name, "\"", &text.replace('"', QUOTE), "\"", rest]),
            None => copy += part,
        }
    }
    Ok(Some(copy + body))
}

/// Where the document type ends.
fn prolog_len(content: &str) -> Option<usize> {
    let mut reader = quick_xml::Reader::from_str(content);
    loop {
        match reader.read_event().ok()? {
            Event::DocType(_) => return Some(reader.buffer_position() as usize),
            Event::Start(_) | Event::Empty(_) | Event::Eof => return None,
            _ => {}
        }
    }
}

/// What stands before, in and after the single quotes of a declaration.
fn single_quoted(declaration: &str) -> Option<[&str; 3]> {
    let (name, rest) = declaration.split_at(declaration.find(['\'', '"', '>'])?);
    let (text, rest) = rest.strip_prefix('\'')?.split_once('\'')?;
    Some([name, text, rest])
}
