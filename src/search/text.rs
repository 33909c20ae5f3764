//! The filters for `text:`, `file-name:`, `folder:` and `place:`.

use super::{
    filter::{Filter, Leaf},
    syntax::invalid,
};
use crate::{
    model::{Problem, Result, Subject, excerpt, words_of},
    store::search::{
        Pattern, indexed,
        words::{Phrase, TextSource},
    },
};

pub fn words(pattern: &Pattern, sources: Vec<TextSource>) -> Result<Filter> {
    let phrase = match pattern.parts() {
        [whole] => Phrase::new(whole, false),
        [start, end] if !start.is_empty() && end.is_empty() => Phrase::new(start, true),
        parts => {
            return Err(invalid(format!(
                "In `text:{}`: `*` can only follow the start of a word, as in `text:corn*`. \
                 For a part of a word, use a tag or `file-name:`, `note-text:` or `description:`.",
                excerpt(&parts.join("*"))
            )));
        }
    };
    if phrase.word_count() > Phrase::MOST_WORDS {
        let most = Phrase::MOST_WORDS;
        let message = format!("A phrase may have at most {most} words. Search for a part of it.");
        return Err(Problem::TooLarge.of(Subject::Query, message));
    }
    Ok(Leaf::Words(phrase, sources).into())
}

pub fn file_name(pattern: &Pattern) -> Filter {
    Leaf::Text(indexed::FILE_NAME, vec![pattern.clone()]).into()
}

/// `sao_paulo` finds São Paulo.
pub fn place(pattern: &Pattern) -> Filter {
    let parts = pattern.parts().iter().map(|it| words_of(it));
    Leaf::Text(indexed::PLACE, vec![Pattern::around_wildcards(parts)]).into()
}

/// The pattern is of one folder or of several in a row, anywhere on the way to the file. A slash
/// in front ties it to the top. `2019`, `2019/` and `2019/*` are the same.
pub fn folder(pattern: &Pattern) -> Filter {
    let mut parts = pattern.parts().to_vec();
    if matches!(&parts[..], [.., before, last] if before.ends_with('/') && last.is_empty()) {
        parts.pop();
    }
    if let Some(last) = parts.last_mut().filter(|it| !it.ends_with('/')) {
        last.push('/');
    }
    if !pattern.parts()[0].starts_with('/') {
        parts[0].insert(0, '/');
        parts.insert(0, String::new());
    }
    parts.push(String::new());
    Leaf::Text(indexed::FOLDER, vec![Pattern::around_wildcards(parts)]).into()
}
