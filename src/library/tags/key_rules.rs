//! The allowed and blocked tags of Hydrus keys, which are spellings and so must follow their tags.

use std::collections::HashMap;

use super::{foreign::find_by_spelling, namespaces::Namespaces};
use crate::{
    library::{Edit, Library},
    model::{Actor, Changed, Key, KeyId, Result, Spelling, TagId, TagRestriction},
    store,
};

/// The restrictions that an edit rewrote.
pub type RewrittenRules = HashMap<KeyId, Changed<TagRestriction>>;

impl Library {
    /// Refuses a search unless one of its required tags is permitted, however that is spelled.
    pub(in crate::library) fn require_searchable(
        &self,
        actor: &Actor,
        key: &Key,
        required: &[Spelling],
    ) -> Result<()> {
        if key.grant.tags.is_empty() {
            return Ok(());
        }
        let spellings = self.view(actor, |view| {
            let all_spellings = |given: &Spelling| {
                let mut all = vec![given.to_string()];
                if let Some(tag) =
                    find_by_spelling(view.db, given)?.and_then(|id| view.known_tag(id))
                {
                    all.extend(Namespaces::of(view.db, tag.id)?.spellings());
                    all.extend(tag.alias_spellings().map(|it| it.to_string()));
                }
                Ok(all)
            };
            let plain = required.iter().filter(|tag| !tag.as_ref().contains('*'));
            plain.map(all_spellings).collect::<Result<Vec<_>>>()
        })?;
        key.require_searchable(&spellings)
    }
}

impl Edit<'_> {
    /// Runs `work`, which may respell or rename tags, and makes the rules name the same tags after
    /// it. `heir` gives the tag that takes the place of one.
    pub fn keeping_key_rules<T>(
        &self,
        heir: impl Fn(TagId) -> TagId,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<(T, RewrittenRules)> {
        let mut named = HashMap::new();
        let keys = store::key::restrictions(self.db)?;
        for rule in keys
            .iter()
            .flat_map(|(_, it)| it.allowed.iter().chain(&it.blocked))
        {
            named.extend(find_by_spelling(self.db, rule)?.map(|tag| (rule.clone(), heir(tag))));
        }
        let (result, mut rewritten) = (work()?, RewrittenRules::new());
        for (key, before) in keys {
            let mut after = before.clone();
            for rule in after.rules_mut() {
                let tag = Vec::from_iter(named.get(rule).copied());
                if let Some(row) = store::tag::many(self.db, &tag)?.pop()
                    && !Namespaces::of(self.db, row.id)?
                        .spellings()
                        .contains(&rule.to_string())
                {
                    *rule = row.spelling.parse()?;
                }
            }
            if after != before {
                store::key::set_restriction(self.db, key, &after)?;
                rewritten.insert(key, Changed(before, after));
            }
        }
        Ok((result, rewritten))
    }

    /// Makes a rule for a whole namespace, such as `series:*`, follow its category.
    pub fn rename_in_key_rules(&self, old: &str, new: &str) -> Result<()> {
        let [old, new] = [old, new].map(|it| Spelling::clean(&format!("{it}:*")));
        for (key, mut tags) in store::key::restrictions(self.db)? {
            if let Some(new) = &new {
                let named = tags
                    .rules_mut()
                    .filter(|rule| Some(&**rule) == old.as_ref());
                named.for_each(|rule| rule.clone_from(new));
            }
            store::key::set_restriction(self.db, key, &tags)?;
        }
        Ok(())
    }

    pub fn revert_key_rules(&self, rewritten: &RewrittenRules) -> Result<()> {
        for (key, mut tags) in store::key::restrictions(self.db)? {
            if rewritten
                .get(&key)
                .is_some_and(|change| change.revert(&mut tags))
            {
                store::key::set_restriction(self.db, key, &tags)?;
            }
        }
        Ok(())
    }
}
