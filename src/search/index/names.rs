//! Every name and alias of every tag in one text, which a search with wildcards scans.

use memchr::memmem;
use roaring::RoaringBitmap;

use crate::{
    model::{TagId, TagSummary, fold},
    store::search::Pattern,
};

/// No name has a control character.
const BORDER: &str = "\n";

#[derive(Default)]
pub struct Names {
    /// The folded names, each between two borders of its own.
    text: String,
    /// Where each ends in the text, and whose it is.
    entries: Vec<(usize, TagId)>,
}

impl Names {
    pub fn add(&mut self, tag: &TagSummary) {
        for name in &tag.names {
            self.text.extend([BORDER, &fold(name), BORDER]);
            self.entries.push((self.text.len(), tag.id));
        }
    }

    pub fn remove(&mut self, tags: &RoaringBitmap) {
        let (old, mut start) = (std::mem::take(&mut self.text), 0);
        self.entries.retain_mut(|(end, tag)| {
            let name = &old[std::mem::replace(&mut start, *end)..*end];
            let stays = !tags.contains(tag.0);
            if stays {
                self.text.push_str(name);
                *end = self.text.len();
            }
            stays
        });
    }

    /// The tags with a name that fits.
    pub fn matching(&self, pattern: &Pattern) -> RoaringBitmap {
        let mut parts = Vec::from_iter(pattern.parts().iter().map(|part| fold(part)));
        if parts.iter().any(|part| part.contains(BORDER)) {
            return RoaringBitmap::new();
        }
        // With the borders, fitting is holding each part somewhere after the one before.
        let last = parts.len() - 1;
        parts[0].insert_str(0, BORDER);
        parts[last].push_str(BORDER);
        let finders = Vec::from_iter(parts.iter().map(memmem::Finder::new));
        let fits = |name: &[u8]| {
            let mut finders = finders.iter();
            finders
                .try_fold(0, |at, it| {
                    Some(at + it.find(&name[at..])? + it.needle().len())
                })
                .is_some()
        };
        let longest = (0..=last).max_by_key(|&at| parts[at].trim_matches('\n').len());
        let (clue, text) = (&finders[longest.unwrap_or(0)], self.text.as_bytes());
        let (mut found, mut from, mut entry) = (Vec::new(), 0, 0);
        while let Some(offset) = clue.find(&text[from..]).filter(|_| from < text.len()) {
            while self.entries[entry].0 <= from + offset {
                entry += 1;
            }
            let start = entry.checked_sub(1).map_or(0, |it| self.entries[it].0);
            let (end, tag) = self.entries[entry];
            found.extend(fits(&text[start..end]).then_some(tag.0));
            from = end;
        }
        found.sort_unstable();
        RoaringBitmap::from_iter(found)
    }

    fn sorted(&self) -> Vec<(TagId, &str)> {
        let mut start = 0;
        let mut names = Vec::from_iter(
            (self.entries.iter())
                .map(|&(end, tag)| (tag, &self.text[std::mem::replace(&mut start, end)..end])),
        );
        names.sort_unstable();
        names
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.sorted() == other.sorted()
    }
}
