//! Messages between Java and Rust: arrays of 64-bit words, laid out as `Words.java` describes.

use crate::error::{Fault, Result};

pub const MALFORMED: Fault = Fault::Internal("a malformed message from Java");

/// Reads a message from front to back.
pub struct Reader<'a>(&'a [i64]);

impl<'a> Reader<'a> {
    pub fn new(words: &'a [i64]) -> Self {
        Self(words)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn word(&mut self) -> Result<i64> {
        let Some(&word) = self.0.split_off_first() else { return Err(MALFORMED) };
        Ok(word)
    }

    /// A word that must fit `T`.
    #[inline]
    pub fn number<T: TryFrom<i64>>(&mut self) -> Result<T> {
        self.word()?.try_into().map_err(|_| MALFORMED)
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.word()? != 0)
    }

    pub fn float(&mut self) -> Result<f64> {
        Ok(f64::from_bits(self.word()?.cast_unsigned()))
    }

    pub fn slice(&mut self) -> Result<&'a [i64]> {
        let len = self.number()?;
        self.take(len)
    }

    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let len: usize = self.number()?;
        let mut bytes: Vec<u8> = self.take(len.div_ceil(8))?.iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.truncate(len);
        Ok(bytes)
    }

    pub fn string(&mut self) -> Result<String> {
        String::from_utf8(self.bytes()?).map_err(|_| MALFORMED)
    }

    pub fn strings(&mut self) -> Result<Vec<String>> {
        self.list(Self::string)
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number::<usize>()?).map(|_| item(self)).collect()
    }

    /// A flag, and the item if it is set.
    pub fn optional<T>(&mut self, item: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.flag()?.then(|| item(self)).transpose()
    }

    fn take(&mut self, len: usize) -> Result<&'a [i64]> {
        self.0.split_off(..len).ok_or(MALFORMED)
    }
}

/// Writes a message.
pub trait Write {
    fn put(&mut self, word: impl Into<i64>);

    /// A count or a position, which the limits on memory keep far below the sign bit.
    fn put_size(&mut self, size: usize) {
        self.put(size as i64);
    }

    fn put_str(&mut self, text: &str) {
        self.put_bytes(text.as_bytes());
    }

    fn put_bytes(&mut self, all: &[u8]) {
        self.put_size(all.len());
        for chunk in all.chunks(8) {
            let mut bytes = [0; 8];
            bytes[..chunk.len()].copy_from_slice(chunk);
            self.put(i64::from_le_bytes(bytes));
        }
    }

    fn put_strs(&mut self, texts: impl IntoIterator<Item: AsRef<str>, IntoIter: ExactSizeIterator>) {
        let texts = texts.into_iter();
        self.put_size(texts.len());
        texts.for_each(|text| self.put_str(text.as_ref()));
    }
}

impl Write for Vec<i64> {
    #[inline]
    fn put(&mut self, word: impl Into<i64>) {
        self.push(word.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_of_every_length_come_back() {
        let texts = ["", "a", "exactly8", "nine char", "ε → 𝔸\0"];
        let mut words = Vec::new();
        words.put_strs(texts);
        let mut reader = Reader::new(&words);
        assert_eq!(reader.strings().unwrap(), texts);
        assert!(reader.is_empty());
    }

    #[test]
    fn a_length_past_the_end_is_an_error() {
        assert!(Reader::new(&[i64::MAX, 0]).string().is_err());
        assert!(Reader::new(&[-1]).slice().is_err());
    }
}
