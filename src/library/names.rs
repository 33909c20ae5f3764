//! The rules that the names of tags and of pools share, and the looser one for other names.

use std::collections::HashSet;

use super::Edit;
use crate::{
    model::{Problem, Result, Subject, excerpt, fold},
    search::Nameable,
    store::names::{self, Named},
};

impl Edit<'_> {
    /// Gives a tag or a pool these names, less repeats, unless another has one of them.
    pub(super) fn rename<Id: Named + PartialEq>(
        &self,
        id: Id,
        names: &[impl AsRef<str>],
        subject: Subject,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        let names = names.iter().map(AsRef::as_ref);
        let names: Vec<_> = names.filter(|name| seen.insert(fold(name))).collect();
        if names.is_empty() {
            return Err(nameless(subject));
        }
        for name in &names {
            if names::owner::<Id>(self.db, name)?.is_some_and(|owner| owner != id) {
                let message = format!(
                    "Another {} has the name `{name}`. Choose another name, or merge the two.",
                    Id::OWNER
                );
                return Err(Problem::Exists.of(subject, message));
            }
        }
        let kind = match subject {
            Subject::Pool => Nameable::Pool,
            _ => Nameable::Tag,
        };
        for old in names::of(self.db, id)? {
            if !seen.contains(&fold(&old)) {
                self.rename_in_searches(kind, &old, names[0])?;
            }
        }
        names::set(self.db, id, &names)
    }

    /// Those of a merged tag's or pool's names that are free, or that its survivor can do without.
    pub fn reclaimable_names<Id: Named + PartialEq>(
        &self,
        survivor: Id,
        names: &[String],
    ) -> Result<Vec<String>> {
        let shown = names::of(self.db, survivor)?.first().map(|name| fold(name));
        let mut free = Vec::new();
        for name in names.iter().filter(|name| Some(fold(name)) != shown) {
            if names::owner::<Id>(self.db, name)?.is_none_or(|owner| owner == survivor) {
                free.push(name.clone());
            }
        }
        Ok(free)
    }

    pub fn give_up_names<Id: Named>(&self, id: Id, given_up: &[String]) -> Result<()> {
        let mut names = names::of(self.db, id)?;
        names.retain(|name| given_up.iter().all(|other| fold(other) != fold(name)));
        names::set(self.db, id, &names)
    }
}

pub(super) fn nameless(subject: Subject) -> crate::model::Error {
    Problem::Missing.of(subject, "No name was given. Give at least one.")
}

/// A name that is only shown, and so may have spaces. `noun` is like "a key's name".
pub(super) fn label(text: &str, noun: &str) -> Result<String> {
    const LONGEST: usize = 200;
    let name = text.trim();
    if (1..=LONGEST).contains(&name.chars().count()) && !name.contains(char::is_control) {
        return Ok(name.to_owned());
    }
    let message = format!(
        "`{}` cannot be {noun}. Give one line of 1 to {LONGEST} characters.",
        excerpt(text)
    );
    Err(Problem::Invalid.of(Subject::Request, message))
}
