//! What the user may have meant by a name that does not exist.

const MAX_SUGGESTIONS: usize = 3;
/// Longer names are compared by their beginnings, since the distance is quadratic.
const MAX_COMPARED: usize = 64;

/// Up to three of `candidates` that could be `word` mistyped, likeliest first. Letter case costs nothing.
pub fn near<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let folded = fold(word);
    let length = folded.chars().count();
    let tolerance = (length + 1) / 3;
    let mut best = Vec::new();
    for candidate in candidates.into_iter().filter(|&candidate| candidate != word) {
        let other = fold(candidate);
        if other.chars().count().abs_diff(length) > tolerance {
            continue;
        }
        let found = (strsim::osa_distance(&folded, &other), candidate);
        if let (true, Err(at)) = (found.0 <= tolerance, best.binary_search(&found)) {
            best.insert(at, found);
            best.truncate(MAX_SUGGESTIONS);
        }
    }
    best.into_iter().map(|(_, candidate)| candidate).collect()
}

/// The candidate most like `word`, however unlike that is.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = fold(word);
    let unlikeness = |candidate: &str| {
        let other = fold(candidate);
        // A key cut short (`targets` for `targetNodes`) is nearer than its distance says.
        let shared = folded.chars().zip(other.chars()).take_while(|(left, right)| left == right).count();
        2 * strsim::osa_distance(&folded, &other) + MAX_COMPARED - shared
    };
    candidates.into_iter().min_by_key(|candidate| unlikeness(candidate))
}

/// `; did you mean `a` or `b`?`, to end a message with, or nothing if no candidate is [`near`].
pub fn hint<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<_> = near(word, candidates).into_iter().map(cite).collect();
    if names.is_empty() { String::new() } else { format!("; did you mean {}?", names.join(" or ")) }
}

/// A user's name in backticks for a message: on one line, and cut short if it is huge.
pub fn cite(name: &str) -> String {
    let mut characters = name.chars().map(|character| if character.is_control() { '\u{fffd}' } else { character });
    let shown: String = characters.by_ref().take(120).collect();
    format!("`{shown}{}`", if characters.next().is_some() { "…" } else { "" })
}

fn fold(word: &str) -> String {
    word.chars().flat_map(char::to_lowercase).take(MAX_COMPARED).collect()
}
