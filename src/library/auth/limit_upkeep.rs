//! Keeping limits as narrow as they were set, while the things that they name change.
//!
//! A limit follows a new name. Where that cannot keep its meaning, it gets a fault and shows nothing.

use crate::{
    library::Edit,
    model::{Changed, Limit, Result, Viewer},
    search::{Named, Thing},
    store::{self, search::changes},
};

impl Edit<'_> {
    /// It ends every write.
    pub fn keep_limits(&self) -> Result<()> {
        if !store::limit::any_exists(self.db)? {
            return Ok(());
        }
        // A limit may depend on what the index does not follow, such as a pool's members.
        changes::advance(self.db)?;
        match self.touches_names.get() {
            true => self.find_faults(),
            false => Ok(()),
        }
    }

    fn find_faults(&self) -> Result<()> {
        self.change_limits(|limit, named| {
            match Named::by(self.db, &limit.query) {
                _ if limit.fault.is_some() => {}
                Ok(now) => match now.widening_since(named) {
                    None => *named = now,
                    Some(thing) => {
                        limit.fault = Some(format!(
                            "A {} that it covers was renamed, merged or deleted, and it would have shown more than before.",
                            thing.noun()
                        ));
                    }
                },
                Err(error) => limit.fault = Some(error.message),
            }
        })
    }

    pub fn rewrite_limits(&self, rewrite: impl Fn(&str) -> Option<String>) -> Result<()> {
        self.touches_names.set(true);
        self.change_limits(|limit, _| {
            if let Some(query) = rewrite(&limit.query) {
                limit.query = query;
            }
        })
    }

    /// To be called before the merge. `adds_posts` says whether `into` has any that `from` lacks.
    pub fn merge_in_limits(&self, thing: Thing, ids: [u32; 2], adds_posts: bool) -> Result<()> {
        self.change_limits(|_, named| named.follow_merge(thing, ids, adds_posts))
    }

    fn change_limits(&self, change: impl Fn(&mut Limit, &mut Named)) -> Result<()> {
        for (viewer, mut limit, mut named) in store::limit::all::<Named>(self.db)? {
            let before = (limit.clone(), named.clone());
            change(&mut limit, &mut named);
            if (&limit, &named) != (&before.0, &before.1) {
                store::limit::set(self.db, viewer, &limit, &named)?;
            }
        }
        Ok(())
    }

    /// Runs `work`, and records the limits whose words or meaning it changed.
    pub fn limits_changed_by(
        &self,
        work: impl FnOnce() -> Result<()>,
    ) -> Result<Vec<(Viewer, Changed<Limit>)>> {
        let before = store::limit::all::<Named>(self.db)?;
        work()?;
        self.find_faults()?;
        let mut changed = Vec::new();
        for now in store::limit::all(self.db)? {
            let old = before.iter().find(|old| old.0 == now.0 && **old != now);
            changed.extend(old.map(|old| (now.0, Changed(old.1.clone(), now.1))));
        }
        Ok(changed)
    }

    /// A limit that has been set since stays as it is.
    pub fn revert_limits(&self, changed: &[(Viewer, Changed<Limit>)]) -> Result<()> {
        for (viewer, Changed(before, after)) in changed {
            if store::limit::of(self.db, *viewer)?.as_ref() == Some(after) && before.fault.is_none()
            {
                self.set_limit(*viewer, before)?;
            }
        }
        Ok(())
    }

    /// It takes the limit's words to mean what they do now.
    pub fn set_limit(&self, viewer: Viewer, limit: &Limit) -> Result<()> {
        store::limit::set(self.db, viewer, limit, &Named::by(self.db, &limit.query)?)
    }
}
