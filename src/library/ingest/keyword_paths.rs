//! Keywords in hierarchies. One word under two parents is two things, so the second to come is
//! named with its parent: `Paris` implies `People`, and `Paris_(France)` implies `France`.

use std::collections::HashMap;

use crate::{
    library::{
        Edit,
        tags::foreign::{Meaning, meaning},
    },
    model::{ForeignTag, LinkKind, Post, Result, TagId, fold},
    store,
};

/// The names of the tags that the words in a file's paths stand for, by the folded word.
#[derive(Default)]
pub struct Keywords(HashMap<String, Vec<String>>);

impl Keywords {
    /// What a flat keyword or a face's name means in this file. Programs repeat the paths in those.
    pub fn meanings(&self, tag: &ForeignTag) -> Vec<ForeignTag> {
        let ForeignTag::Text(text) = tag else {
            return vec![tag.clone()];
        };
        let word = text.strip_prefix("person:").unwrap_or(text);
        let prefix = &text[..text.len() - word.len()];
        match self.0.get(&fold(word)) {
            // Of two things with one name, nothing says which is the person.
            Some(names) if prefix.is_empty() || names.len() == 1 => {
                let named = |name| ForeignTag::Text(format!("{prefix}{name}"));
                names.iter().map(named).collect()
            }
            _ => vec![tag.clone()],
        }
    }
}

impl Edit<'_> {
    /// Notes which tag each step of a path is, and makes it imply the one before.
    pub(super) fn follow_path(
        &self,
        post: &Post,
        path: &[String],
        implies_nothing: bool,
        keywords: &mut Keywords,
    ) -> Result<()> {
        let mut parent: Option<String> = None;
        for word in path {
            let mut name = word.clone();
            if let Some(parent) = parent {
                let qualified = format!("{word} ({parent})");
                if self.tag_named(&qualified)?.is_some()
                    || !implies_nothing && !self.fits_under(word, &parent)?
                {
                    name = qualified;
                }
                if !implies_nothing {
                    let tag = ForeignTag::Text(name.clone());
                    self.add_implication(post, &tag, &ForeignTag::Text(parent))?;
                }
            }
            let names = keywords.0.entry(fold(word)).or_default();
            if !names.contains(&name) {
                names.push(name.clone());
            }
            parent = Some(name);
        }
        Ok(())
    }

    /// Whether a word's tag is under this parent already, or would be under all of its own there.
    fn fits_under(&self, word: &str, parent: &str) -> Result<bool> {
        let Some(tag) = self.tag_named(word)? else {
            return Ok(true);
        };
        let mut links = store::tag::links(self.db, &[tag])?;
        links.retain(|&(_, kind, _)| kind == LinkKind::Implication);
        let Some(parent) = self.tag_named(parent)? else {
            return Ok(links.is_empty());
        };
        if tag == parent || links.iter().any(|&(.., above)| above == parent) {
            return Ok(true);
        }
        for (.., above) in links {
            if !store::tag::implies(self.db, parent, above)? {
                return store::tag::implies(self.db, tag, parent);
            }
        }
        Ok(true)
    }

    fn tag_named(&self, text: &str) -> Result<Option<TagId>> {
        Ok(
            match meaning(self.db, &ForeignTag::Text(text.to_owned()))? {
                Meaning::Existing(id) | Meaning::Uncategorized(id, _) => Some(id),
                Meaning::New(..) => None,
            },
        )
    }
}
