//! Tells a caption in sentences from a list of tags.

/// English words that sentences are full of, and tags seldom hold.
const SMALL_WORDS: &[&str] = &[
    "a", "an", "the", "is", "are", "was", "of", "with", "and", "in", "on", "at", "her", "his",
    "their", "this", "that", "from", "by",
];
const OPENINGS: &[&str] = &["a", "an", "there", "this"];

/// Whether a whole text is sentences, with or without their full stops.
pub fn is_prose(text: &str) -> bool {
    let text = text.trim().trim_end_matches(['"', '”', '»', '」']);
    let words = Vec::from_iter(text.split_whitespace());
    let [first, .., last] = words[..] else {
        return is_east_asian_prose(text);
    };
    // `long_hair` and `title:the end` are tags.
    let is_tag = |word: &&str| word.contains('_') && !word.contains("://");
    let has_prefix = first
        .split_once(':')
        .is_some_and(|(_, rest)| !rest.is_empty());
    if has_prefix || words.iter().copied().filter(is_tag).count() * 10 > words.len() {
        return false;
    }
    let pieces = text.split([',', ';', '\n']);
    let mut lengths = Vec::from_iter(pieces.map(|it| it.split_whitespace().count()));
    lengths.retain(|&length| length > 0);
    let words_per_piece = words.len() / lengths.len().max(1);
    let is_among = |list: &[&str], word: &str| list.iter().any(|it| it.eq_ignore_ascii_case(word));
    let has_small_word = words.iter().any(|word| is_among(SMALL_WORDS, word));
    let is_capital = first
        .trim_start_matches(['"', '“', '«'])
        .starts_with(char::is_uppercase);
    let is_one_line = !text.contains('\n');
    let short_pieces = lengths.iter().filter(|&&length| length <= 3).count();
    if short_pieces >= 3
        && short_pieces * 2 > lengths.len()
        && !is_capital
        && !is_among(OPENINGS, first)
    {
        return false;
    }

    let has_full_stop = text.ends_with(['.', '!', '?', '…']);
    let is_sentence = match words.len() {
        _ if !has_full_stop => false,
        ..4 => {
            is_capital && is_one_line && last.ends_with('.') && last.starts_with(char::is_lowercase)
        }
        _ => (is_capital || has_small_word) && words_per_piece >= if is_one_line { 2 } else { 4 },
    };
    // Captioning models write `a dog on a beach`.
    let is_phrase = match words.len() {
        4.. if is_among(OPENINGS, first) => words_per_piece >= 2,
        6.. => words_per_piece >= 4 && (has_small_word || is_capital),
        _ => false,
    };
    is_sentence || is_one_line && is_phrase || is_one_line && is_east_asian_prose(text)
}

/// Whether one line among lines of tags is sentences. A title may look like one, so it asks more.
pub fn is_sentence_among_tags(line: &str) -> bool {
    let words = line.split_whitespace().count();
    let is_marked = line.starts_with(char::is_uppercase) && line.ends_with('.');
    (words >= 12 || words >= 5 && is_marked || line.ends_with('。')) && is_prose(line)
}

fn is_east_asian_prose(text: &str) -> bool {
    text.ends_with('。') && text.chars().count() >= 8
}
