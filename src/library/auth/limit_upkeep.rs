//! Keeping limits as narrow as they were set, while the things that they name change.
//!
//! A limit follows a new name. Where that cannot keep its meaning, it gets a fault and shows nothing.

use crate::{
    library::Edit,
    model::{Changed, Limit, Result, Viewer},
    search::{Named, Thing},
    store::{self, search::changes},
};

const SUSPENDED: &str =
    "A sync is merging or deleting something that it leaves out. Let the sync finish.";

impl Edit<'_> {
    /// It surrounds every write.
    pub fn keeping_limits<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (head, written_rows) = (changes::head(self.db)?, self.db.total_changes());
        let result = work(self)?;
        if self.db.total_changes() == written_rows || !store::limit::any_exists(self.db)? {
            return Ok(result);
        }
        // A limit may depend on what the index does not follow, such as a pool's members.
        if changes::head(self.db)? == head {
            changes::advance(self.db)?;
        }
        if self.touches_names.get() {
            self.find_faults()?;
        }
        Ok(result)
    }

    fn find_faults(&self) -> Result<()> {
        self.change_limits(|limit, named| match Named::by(self.db, &limit.query) {
            _ if limit.fault.is_some() => {}
            Ok(now) => match now.widening_since(named) {
                None => *named = now,
                Some(thing) => {
                    limit.fault = Some(widened(thing));
                }
            },
            Err(error) => limit.fault = Some(error.message),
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

    /// A sync takes a thing off its posts before it removes the thing. In between, the limits that
    /// leave it out show nothing.
    pub fn suspend_limits(&self, thing: Thing, id: u32) -> Result<()> {
        self.change_limits(|limit, named| {
            if named.excludes(thing, id) {
                limit.fault.get_or_insert_with(|| SUSPENDED.to_owned());
            }
        })
    }

    /// For a thing that the sync took off its posts, but had to keep.
    pub fn stop_suspended_limits(&self, thing: Thing, id: u32) -> Result<()> {
        self.change_limits(|limit, named| {
            if named.excludes(thing, id) && limit.fault.as_deref() == Some(SUSPENDED) {
                limit.fault = Some(widened(thing));
            }
        })
    }

    /// Those that would now show more than before get a lasting fault when the write ends.
    pub fn resume_limits(&self) -> Result<()> {
        self.change_limits(|limit, _| {
            if limit.fault.take_if(|it| it == SUSPENDED).is_some() {
                self.touches_names.set(true);
            }
        })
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

fn widened(thing: Thing) -> String {
    format!(
        "A {} that it covers was renamed, merged or deleted, and it would have shown more than before.",
        thing.noun()
    )
}
