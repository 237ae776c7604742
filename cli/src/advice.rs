//! What to say of a flag that is not known, where the nearest spelling would mislead.

use clap::error::{ContextKind, ContextValue};

/// By the beginning of the flag.
const ADVICE: [(&[&str], &str); 4] = [
    (&["--min-l", "--min-d", "--min-h"], "a least length goes in the grammar, as in 'a{2,}'"),
    (&["--source", "--start-"], "paths start at '--from' or '--from-file'"),
    (&["--target", "--end"], "paths end at '--to' or '--to-file'"),
    (&["--min"], "no flag sets a least value"),
];

/// `--min-length` is no slip for `--max-length`.
pub fn improve(mut error: clap::Error) -> clap::Error {
    let Some(ContextValue::String(flag)) = error.get(ContextKind::InvalidArg) else { return error };
    let found = ADVICE.iter().find(|advice| advice.0.iter().any(|beginning| flag.starts_with(beginning)));
    if let (Some((_, advice)), clap::error::ErrorKind::UnknownArgument) = (found, error.kind()) {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![advice.into()]));
    }
    error
}
