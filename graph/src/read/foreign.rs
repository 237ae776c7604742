//! Formats that are known and not read. Each is refused by its name, with a way to convert it.

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attribute;

use crate::error::{Result, refuse};

const UNPACK: &str = "unpack it first; only gzip is read directly";
const SAVE_SHEET: &str = "save the sheet as CSV";
const ROBOT: &str = "save it as RDF/XML or Turtle, with Protégé or `robot convert --input FILE --output FILE.ttl`";
const RIOT: &str = "convert it with Jena's `riot --output=nquads FILE`";
const GRAPHML: &str = "export it as GraphML, with Gephi, Cytoscape or NetworkX's `write_graphml`";

/// What a file begins with, what it then is, and what to do.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\xd0\xcf\x11\xe0", "an Excel workbook, or another Office file", SAVE_SHEET),
    (b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (b"PAR1\x15", "a Parquet file", "write it as CSV, with DuckDB's `COPY` or pandas' `to_csv`"),
    (b"SQLite format 3\0", "an SQLite database", "write its table of edges with `sqlite3 -csv -header`"),
    (b"%PDF-", "a PDF document", "give the data that it was made from"),
];

pub fn check_bytes(bytes: &[u8]) -> Result<()> {
    let has_at = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let holds = |name: &[u8]| memchr::memmem::find(bytes, name).is_some();
    match SIGNATURES.iter().find(|known| has_at(0, known.0)) {
        Some((_, name, remedy)) => refuse_as(name, remedy),
        None if has_at(0, b"PK\x03\x04") && holds(b"xl/workbook") => refuse_as("an Excel workbook", SAVE_SHEET),
        None if has_at(0, b"PK\x03\x04") => {
            refuse_as("a zip archive or a workbook", "unpack it, or save the sheet, from Excel or the like, as CSV")
        }
        None if has_at(0, b"BZh") && has_at(4, b"1AY&SY") => refuse_as("a bzip2 archive", UNPACK),
        None if has_at(257, b"ustar\0") || has_at(257, b"ustar  \0") => refuse_as("a tar archive", UNPACK),
        None => Ok(()),
    }
}

/// By an XML file's outermost element.
pub fn check_root(root: &BytesStart<'_>) -> Result<()> {
    // RDF/XML may begin with any element, but then says what that is about.
    let is_subject =
        |attribute: Attribute<'_>| matches!(attribute.key.local_name().as_ref(), b"about" | b"ID" | b"nodeID");
    if root.attributes().with_checks(false).map_while(Result::ok).any(is_subject) {
        return Ok(());
    }
    match &*root.local_name().as_ref().to_ascii_lowercase() {
        b"ontology" => refuse_as("OWL/XML", ROBOT),
        b"gexf" => refuse_as("GEXF", GRAPHML),
        b"graph" => refuse_as("XGMML", GRAPHML),
        b"gxl" => refuse_as("GXL", "convert it with Graphviz's `gxl2gv`"),
        b"trix" => refuse_as("TriX", RIOT),
        b"workbook" => refuse_as("an Excel workbook in XML", SAVE_SHEET),
        b"svg" => refuse_as("an SVG picture", "give the file that it was drawn from"),
        b"html" | b"head" | b"body" | b"meta" => {
            refuse_as("a web page (HTML)", "download the file itself, by the page's link to the raw data")
        }
        _ => Ok(()),
    }
}

/// `first` is the first line that is no comment.
pub fn check_text(content: &str, first: &str) -> Result<()> {
    let head = &content.as_bytes()[..content.len().min(4096)];
    let holds = |word: &str| memchr::memmem::find(head, word.as_bytes()).is_some();
    let words = Vec::from_iter(first.split_whitespace().take(4));
    let is_gml = || {
        let opens = |rest: &str| rest.trim_start().starts_with('[');
        let has_graph = content.match_indices("graph").take(20).any(|(at, word)| opens(&content[at + word.len()..]));
        has_graph && holds("node") && holds("id ")
    };
    match words[..] {
        _ if is_json(content)
            && ["\"@context\"", "\"@graph\"", "\"@id\""].into_iter().any(holds)
            && !holds("\"labels\"") =>
        {
            refuse_as("JSON-LD", RIOT)
        }
        _ if content.lines().nth(1).is_some_and(|row| row.starts_with(r#""{""id"":"#)) && holds(r#"""start"":"#) => {
            refuse_as("APOC's CSV of a query", "export the query with `apoc.export.json.query`")
        }
        ["graph" | "graph["] | ["graph", "[", ..] | ["Creator", ..] if is_gml() => {
            refuse_as("GML", "convert it with Graphviz's `gml2gv`, or export it as GraphML")
        }
        [word, ..] if ["*vertices", "*network"].iter().any(|known| word.eq_ignore_ascii_case(known)) => {
            refuse_as("a Pajek network", GRAPHML)
        }
        [word, ..] if word.starts_with("Prefix(") || word.starts_with("Ontology(") => {
            refuse_as("OWL in functional syntax", ROBOT)
        }
        ["Prefix:" | "Ontology:", ..] if first.contains('<') => refuse_as("OWL in Manchester syntax", ROBOT),
        ["version", address] if address.starts_with("https://git-lfs.") => {
            refuse_as("a Git LFS pointer", "fetch the file itself with `git lfs pull`")
        }
        _ => Ok(()),
    }
}

fn refuse_as(name: &str, remedy: &str) -> Result<()> {
    refuse!("this is {name}, which is not read; {remedy}")
}

pub fn is_json(content: &str) -> bool {
    let inside = content.strip_prefix('[').unwrap_or(content).trim_start();
    inside.strip_prefix('{').is_some_and(|members| members.trim_start().starts_with('"'))
}
