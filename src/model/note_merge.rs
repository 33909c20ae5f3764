//! Hydrus's rules for adding a named note to a file's others, without losing or repeating text.

use std::collections::BTreeMap;

use serde::Deserialize;

/// Texts by their names.
pub type NamedTexts = BTreeMap<String, String>;

/// What to do when a name is taken by another text. It is written as Hydrus's number for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "i64")]
pub enum NoteConflict {
    Replace,
    Ignore,
    Append,
    Rename,
}

impl TryFrom<i64> for NoteConflict {
    type Error = &'static str;

    fn try_from(number: i64) -> Result<Self, Self::Error> {
        match number {
            0 => Ok(Self::Replace),
            1 => Ok(Self::Ignore),
            2 => Ok(Self::Append),
            3 => Ok(Self::Rename),
            _ => Err("expected 0 (replace), 1 (ignore), 2 (append) or 3 (rename)"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct NoteMerge {
    /// Whether a text that contains an older one of its name takes that one's place.
    pub extends: bool,
    pub conflict: NoteConflict,
}

impl NoteMerge {
    /// The notes to write so that `new` are among those that are `held`.
    pub fn changes(self, mut held: NamedTexts, new: NamedTexts) -> NamedTexts {
        let mut changes = NamedTexts::new();
        for (name, text) in new {
            if let Some((name, text)) = self.place(&held, name, text) {
                held.insert(name.clone(), text.clone());
                changes.insert(name, text);
            }
        }
        changes
    }

    fn place(self, held: &NamedTexts, name: String, text: String) -> Option<(String, String)> {
        if held.values().any(|other| *other == text) {
            return None;
        }
        let Some(rival) = held.get(&name) else {
            return Some((name, text));
        };
        // The name itself comes first, and then those that earlier conflicts made of it.
        let renamed = format!("{name} (");
        let mut namesakes = held
            .iter()
            .filter(|(other, _)| **other == name || other.starts_with(&renamed));
        if self.extends
            && let Some((other, _)) = namesakes.find(|(_, old)| text.contains(old.as_str()))
        {
            return Some((other.clone(), text));
        }
        match self.conflict {
            NoteConflict::Replace => Some((name, text)),
            NoteConflict::Ignore => None,
            NoteConflict::Append if rival.contains(&text) => None,
            NoteConflict::Append => Some((name, format!("{rival}\n\n{text}"))),
            NoteConflict::Rename => {
                let mut names = (1u64..).map(|number| format!("{name} ({number})"));
                Some((names.find(|it| !held.contains_key(it))?, text))
            }
        }
    }
}
