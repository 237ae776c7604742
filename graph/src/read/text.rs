//! From a file's bytes to its text. Compression and encodings are dealt with here and nowhere else.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use cfpq_core::budget::Account;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::{Reader, foreign};
use crate::error::{Error, Result, refuse};

const GZIP: &[u8] = b"\x1f\x8b";
const CHUNK: usize = 1 << 16;

pub enum Input<'a> {
    Path(PathBuf),
    /// With the name that messages give it.
    Stream(String, Box<dyn Read + 'a>),
}

pub struct Text {
    /// The file, as messages name it.
    pub name: String,
    pub content: String,
    _account: Account,
}

impl Text {
    /// The file's name without its folder and its endings.
    pub fn stem(&self) -> &str {
        let name = Path::new(&self.name).file_name().and_then(|name| name.to_str()).unwrap_or(&self.name);
        name.split('.').find(|part| !part.is_empty()).unwrap_or(name)
    }

    /// The line that holds the byte at `offset`.
    pub(super) fn line_of(&self, offset: usize) -> usize {
        line_at(&self.content.as_bytes()[..offset.min(self.content.len())])
    }
}

/// The name of `file` before `ending`, if it has that one, with or without `.gz`.
pub(super) fn name_before<'f>(file: &'f str, ending: &str) -> Option<&'f str> {
    let (name, last) = Path::new(file).file_name()?.to_str()?.trim_end_matches(".gz").rsplit_once('.')?;
    last.eq_ignore_ascii_case(ending).then_some(name)
}

impl Reader<'_> {
    pub fn text(&self, input: Input<'_>) -> Result<Text> {
        let path = match input {
            Input::Path(path) => path,
            Input::Stream(name, stream) => return self.decode(name, stream, 0),
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).cannot("open", &name))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len() as usize);
        self.decode(name, file, size)
    }

    fn decode(&self, name: String, source: impl Read, size: usize) -> Result<Text> {
        let mut account = self.budget.account();
        let mut bytes = read_all(source, size, &mut account).map_err(|error| error.cannot("read", &name))?;
        if bytes.starts_with(GZIP) {
            let unpacked = read_all(MultiGzDecoder::new(&*bytes), 0, &mut account);
            account.free(std::mem::replace(&mut bytes, unpacked.map_err(|error| error.cannot("unpack", &name))?));
        }
        let content = self.to_text(bytes, &name, &mut account).map_err(|error| error.in_file(&name))?;
        Ok(Text { name, content, _account: account })
    }

    fn to_text(&self, mut bytes: Vec<u8>, name: &str, account: &mut Account) -> Result<String> {
        foreign::check_bytes(&bytes)?;
        let marked = Encoding::for_bom(&bytes).map(|(encoding, mark)| (encoding, bytes.drain(..mark).count()).0);
        let stated = marked.or(self.options.encoding).or_else(|| unmarked_utf16(&bytes));
        let content = match stated.filter(|&encoding| encoding != UTF_8) {
            Some(encoding) => transcode(bytes, encoding, account)?,
            None => String::from_utf8(bytes).or_else(|error| {
                let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
                let known = stated.or_else(|| declared(bytes));
                if known.is_none() {
                    let line = line_at(&bytes[..valid]);
                    (self.warn)(format!("{name}: line {line} is not UTF-8, so the file is read as windows-1252; --encoding names another code page"));
                }
                transcode(error.into_bytes(), known.unwrap_or(WINDOWS_1252), account)
            })?,
        };
        if let Some(at) = content.find('\0') {
            let line = line_at(&content.as_bytes()[..at]);
            refuse!(at line, "a zero byte, so this is not text, or it is in an encoding that needs --encoding");
        }
        // Where lines end in a carriage return alone, a line feed stands only inside a quoted cell.
        let mut is_quoted = false;
        let has_line_feeds = memchr::memchr2_iter(b'"', b'\n', content.as_bytes()).any(|at| {
            let is_quote = content.as_bytes()[at] == b'"';
            is_quoted ^= is_quote;
            !is_quote && !is_quoted
        });
        if has_line_feeds || !content.contains('\r') || content.contains("\r\n") {
            return Ok(content);
        }
        let mut bytes = content.into_bytes();
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        Ok(String::from_utf8(bytes).expect("one ASCII character has replaced another"))
    }
}

fn read_all(mut source: impl Read, size: usize, account: &mut Account) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    account.reserve(&mut bytes, size + CHUNK)?;
    loop {
        let room = bytes.capacity() - bytes.len();
        if source.by_ref().take(room as u64).read_to_end(&mut bytes)? < room {
            return Ok(bytes);
        }
        account.reserve(&mut bytes, CHUNK)?;
    }
}

fn transcode(bytes: Vec<u8>, encoding: &'static Encoding, account: &mut Account) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let size = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(usize::MAX);
    account.charge(size)?;
    let mut content = String::with_capacity(size);
    if decoder.decode_to_string_without_replacement(&bytes, &mut content, true).0 != DecoderResult::InputEmpty {
        refuse!(at line_at(content.as_bytes()), "this is not {}; --encoding names another", encoding.name());
    }
    account.free(bytes);
    content.shrink_to_fit();
    account.refund(size - content.capacity());
    Ok(content)
}

/// UTF-16 with no mark shows by the zero in every other byte of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(512)].chunks_exact(2);
    let is_mostly =
        |zero: usize| 2 * pairs.clone().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs.len();
    is_mostly(1).then_some(UTF_16LE).or(is_mostly(0).then_some(UTF_16BE))
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = String::from_utf8_lossy(bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?);
    Encoding::for_label(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
        .filter(|&named| named != UTF_8)
}

pub(super) fn line_at(before: &[u8]) -> usize {
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}
