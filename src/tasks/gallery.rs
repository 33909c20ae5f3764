//! Bringing in the files of a post or a gallery: once, or for a subscription.

use super::{Attempt, Outcome};
use crate::{
    download::{
        self,
        gallery::{Earlier, Fetched, Gallery},
    },
    import::{Summary, upload},
    library,
    model::{Download, Failure, Labels, Problem, Result, Subject, SubscriptionId},
};

/// One run over a gallery, and what has come of it so far.
pub struct Visit<'a> {
    attempt: &'a Attempt<'a>,
    download: &'a Download,
    subscription: Option<SubscriptionId>,
    summary: Summary,
    done: u64,
}

impl<'a> Visit<'a> {
    pub fn new(attempt: &'a Attempt<'a>, download: &'a Download) -> Self {
        Self {
            attempt,
            download,
            subscription: None,
            summary: Summary::default(),
            done: 0,
        }
    }

    pub fn has_files(&self) -> bool {
        self.done > 0
    }

    /// Returns the job's last words. What came before a failure stays.
    pub fn run(&mut self, gallery: &Gallery, earlier: &Earlier) -> Result<String> {
        let Attempt {
            library,
            actor,
            job,
            ..
        } = *self.attempt;
        let fetched = gallery.fetch(library, actor, job, earlier, |file| {
            self.take(gallery, file)
        });
        match (fetched, self.has_files()) {
            (Ok(()), true) => Ok(format!("{}.", self.summary)),
            (Ok(()), false) if self.subscription.is_some() => Ok("Nothing new.".to_owned()),
            (Ok(()), false) => {
                let message = "gallery-dl found no file on that page. Check the address. \
                    If the site wants a login, it needs your cookies.";
                Err(Problem::NotFound.of(Subject::Download, message))
            }
            (Err(mut error), true) => {
                error.message = format!("{}. {}", self.summary, error.message);
                Err(error)
            }
            (Err(error), false) => Err(error),
        }
    }

    fn take(&mut self, gallery: &Gallery, fetched: Fetched) -> Result<()> {
        let Attempt {
            library,
            actor,
            job,
            ..
        } = *self.attempt;
        let (name, labels) = (&fetched.name, Labels::default());
        let sidecars = [(&*format!("{name}.json"), &fetched.sidecar[..])];
        let imported = upload::prepare(library, fetched.file, name, &sidecars, &labels).and_then(
            |(file, _)| library.take_download(actor, self.download, file, gallery.is_one_post()),
        );
        match imported {
            Ok(it) if it.outcome == library::Outcome::Unwanted => self.summary.deleted += 1,
            Ok(it) => {
                job.add_post(it.post);
                match it.outcome.is_new_post() {
                    true => self.summary.added += 1,
                    false => self.summary.duplicate += 1,
                }
            }
            // A gallery may hold anything, and fetching such a file again would change nothing.
            Err(error)
                if error.subject == Subject::Content
                    && !matches!(error.problem, Problem::Unavailable | Problem::Storage) =>
            {
                tracing::warn!("A file from a gallery was skipped. {error}");
                self.summary.skipped += 1;
            }
            Err(error) => return Err(error),
        }
        self.done += 1;
        job.progress(self.done, None);
        job.say(format!("{} so far.", self.summary));
        self.subscription
            .map_or(Ok(()), |id| library.remember_fetched(id, &fetched.key))
    }
}

/// The next turn is the next attempt, so a failure is not tried again before it.
pub fn subscription(attempt: &Attempt, id: SubscriptionId) -> Outcome {
    let (library, actor) = (attempt.library, attempt.actor);
    let Some((subscription, keys)) = library.begin_subscription(id)? else {
        return Ok(None);
    };
    let download = Download {
        url: subscription.url.clone(),
        labels: subscription.labels.clone(),
        ..Download::default()
    };
    let earlier = Earlier {
        keys,
        is_complete: subscription.is_complete,
    };
    let mut visit = Visit {
        subscription: Some(id),
        ..Visit::new(attempt, &download)
    };
    let outcome = download::parse_url(&download.url)
        .and_then(|url| Gallery::required_at(library, actor, &url))
        .and_then(|gallery| visit.run(&gallery, &earlier));
    if outcome.is_ok() || attempt.is_wanted() {
        library.end_subscription(&subscription, outcome.as_deref())?;
    }
    let text = outcome.map_err(Failure::lasting)?;
    Ok(visit.has_files().then_some(text))
}
