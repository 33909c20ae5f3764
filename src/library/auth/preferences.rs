//! A user's preferences for the web client.

use crate::{
    library::{Edit, Library, privileges::signed_in},
    model::{Actor, LeftOut, Preferences, Problem, Result, Safety, Subject},
    store,
};

/// Each is read again for every search.
const MOST_LINES: usize = 500;
const LONGEST_LINE: usize = 1000;

impl Library {
    /// A visitor has the usual ones.
    pub fn preferences(&self, actor: &Actor) -> Result<Preferences> {
        let of = |user| self.store.read(|db| store::user::preferences(db, user));
        actor.user_id().map_or(Ok(Preferences::default()), of)
    }

    pub fn set_preferences(&self, actor: &Actor, mut new: Preferences) -> Result<Preferences> {
        let user = signed_in(actor)?;
        new.blacklist = Vec::from_iter(new.blacklist.iter().map(|line| line.trim().to_owned()));
        new.blacklist.retain(|line| !line.is_empty());
        if new.blacklist.len() > MOST_LINES
            || new.blacklist.iter().any(|it| it.len() > LONGEST_LINE)
        {
            let message = format!(
                "A blacklist has at most {MOST_LINES} lines of {LONGEST_LINE} bytes. Shorten it."
            );
            return Err(Problem::TooLarge.of(Subject::Request, message));
        }
        new.hidden_safeties.sort_unstable();
        new.hidden_safeties.dedup();
        // A line that has gone bad by itself must not keep the rest from being saved.
        let old = self.preferences(actor)?.blacklist;
        self.view(actor, |view| {
            let mut added = new.blacklist.iter().filter(|line| !old.contains(line));
            added.try_for_each(|line| view.parse(line, self.searcher(actor)).map(drop))
        })?;
        self.store
            .write(|db| store::user::set_preferences(db, user, &new))?;
        Ok(new)
    }

    /// What to leave out of an actor's searches: some safeties, and perhaps their blacklist.
    pub fn left_out(
        &self,
        actor: &Actor,
        safeties: Vec<Safety>,
        has_blacklist: bool,
    ) -> Result<LeftOut> {
        let Preferences {
            blacklist, blurs, ..
        } = match has_blacklist {
            true => self.preferences(actor)?,
            false => Preferences::default(),
        };
        Ok(LeftOut {
            safeties,
            blacklist,
            blurs,
        })
    }
}

impl Edit<'_> {
    pub fn rewrite_blacklists(&self, rewrite: impl Fn(&str) -> Option<String>) -> Result<()> {
        for user in store::user::with_preferences(self.db)? {
            let old = store::user::preferences(self.db, user)?;
            let lines = old
                .blacklist
                .iter()
                .map(|line| rewrite(line).unwrap_or_else(|| line.clone()));
            let new = Preferences {
                blacklist: lines.collect(),
                ..old.clone()
            };
            if new != old {
                store::user::set_preferences(self.db, user, &new)?;
            }
        }
        Ok(())
    }
}
