//! Subscriptions: galleries that are fetched again on a schedule, for what is new in them.

use url::Url;

use crate::{
    library::{Edit, Library, privileges::signed_in},
    model::{
        Actor, Error, Hours, Job, LinkLabels, Privilege, Problem, Result, Runs, Subject,
        Subscription, SubscriptionId, TaskId, Time, Work,
    },
    store,
};

impl Library {
    /// The actor's own, or everyone's for an administrator.
    pub fn subscriptions(&self, actor: &Actor) -> Result<Vec<Subscription>> {
        self.require(actor, Privilege::UploadsUseDownloader)?;
        let mut all = self.store.read(store::subscription::all)?;
        all.retain(|it| {
            Some(it.user.id) == actor.user_id() || self.allows(actor, Privilege::LibraryManage)
        });
        Ok(all)
    }

    /// Subscribing to the same address again changes its labels and its schedule.
    pub fn subscribe(
        &self,
        actor: &Actor,
        url: &Url,
        labels: &LinkLabels,
        every: Hours,
    ) -> Result<Job> {
        self.require_gallery(actor, url, labels)?;
        let (user, every) = (signed_in(actor)?, every.checked()?);
        let id = self
            .store
            .write(|db| store::subscription::save(db, user, url.as_str(), labels, every))?;
        self.run_subscription(actor, id)
    }

    pub fn run_subscription(&self, actor: &Actor, id: SubscriptionId) -> Result<Job> {
        let subscription = self.subscription(actor, id)?;
        self.queue_with(actor, |edit| edit.queue_subscription(&subscription))
    }

    /// Its posts stay. A run that waits or is under way is cancelled.
    pub fn unsubscribe(&self, actor: &Actor, id: SubscriptionId) -> Result<()> {
        let subscription = self.subscription(actor, id)?;
        self.store.write(|db| {
            store::task::delete_doing(db, &Work::subscription(&subscription))?;
            store::subscription::delete(db, id)
        })
    }

    fn subscription(&self, actor: &Actor, id: SubscriptionId) -> Result<Subscription> {
        let found = self
            .subscriptions(actor)?
            .into_iter()
            .find(|it| it.id == id);
        found.ok_or_else(|| {
            let message = format!("There is no subscription {id}. It may have been removed.");
            Problem::NotFound.of(Subject::Parameter, message)
        })
    }

    /// It writes nothing unless one is due.
    pub fn queue_due_subscriptions(&self) -> Result<()> {
        let due = self
            .store
            .read(|db| store::subscription::due(db, Time::now()))?;
        due.iter().try_for_each(|subscription| {
            self.write(&Actor::OWNER, |edit| edit.queue_subscription(subscription))
                .map(drop)
        })
    }

    /// The subscription as it was, with the keys of the files that it has fetched. It counts as
    /// incomplete from now on, so that a run that is cut short leaves no gap.
    pub fn begin_subscription(
        &self,
        id: SubscriptionId,
    ) -> Result<Option<(Subscription, Vec<String>)>> {
        self.store.write(|db| {
            let Some(subscription) = store::subscription::get(db, id)? else {
                return Ok(None);
            };
            store::subscription::set_runs(db, id, &subscription.runs, false)?;
            Ok(Some((subscription, store::subscription::keys(db, id)?)))
        })
    }

    pub fn remember_fetched(&self, id: SubscriptionId, key: &str) -> Result<()> {
        self.store
            .write(|db| store::subscription::add_key(db, id, key))
    }

    pub fn end_subscription(
        &self,
        subscription: &Subscription,
        outcome: Result<&str, &Error>,
    ) -> Result<()> {
        let mut runs = Runs::clone(&subscription.runs);
        runs.record(outcome);
        self.store
            .write(|db| store::subscription::set_runs(db, subscription.id, &runs, outcome.is_ok()))
    }
}

impl Edit<'_> {
    /// Whoever asks for a run, it is done with the subscriber's rights.
    fn queue_subscription(&self, subscription: &Subscription) -> Result<TaskId> {
        let due = subscription.every.after(self.now);
        store::subscription::set_due(self.db, subscription.id, due)?;
        self.queue_for(
            Some(subscription.user.id),
            &Work::subscription(subscription),
        )
    }
}
