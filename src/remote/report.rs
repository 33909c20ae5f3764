//! Counting what moved, and naming all that did not.

use std::{collections::BTreeMap, fmt};

use parking_lot::Mutex;

use crate::{
    library::Saved,
    model::{Error, Problem, Result, Subject},
};

/// After this many things in a row that got no answer, the server is taken to be gone.
const MOST_UNANSWERED: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Post,
    Tag,
    Pool,
    User,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Post => "post",
            Self::Tag => "tag",
            Self::Pool => "pool",
            Self::User => "user",
        })
    }
}

/// What became of the things of one kind that the sending side has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub new: u64,
    /// The receiving side had them already. They may have gained something.
    pub present: u64,
    pub left_out: u64,
    /// How many the receiving side has afterwards, if it says.
    pub afterwards: Option<u64>,
}

/// Something that did not come over, wholly or in part.
pub struct Omission {
    pub what: String,
    pub reason: String,
    /// Whether it might have. If not, it is a limit of one side or the other.
    pub is_failure: bool,
}

/// Whoever follows a pull or a push, and may stop it.
pub trait Watcher: Sync {
    fn expect_posts(&self, count: u64);
    fn advance(&self);
    fn omitted(&self, omission: &Omission);
    fn is_stopped(&self) -> bool;
}

pub struct Report<'a> {
    watcher: &'a dyn Watcher,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    tallies: BTreeMap<Kind, Tally>,
    failures: u64,
    unanswered: u32,
}

impl<'a> Report<'a> {
    pub fn new(watcher: &'a dyn Watcher) -> Self {
        Self {
            watcher,
            state: Mutex::default(),
        }
    }

    pub fn tallies(&self) -> BTreeMap<Kind, Tally> {
        self.state.lock().tallies.clone()
    }

    pub fn failures(&self) -> u64 {
        self.state.lock().failures
    }

    pub(super) fn expect_posts(&self, count: u64) {
        self.watcher.expect_posts(count);
    }

    pub(super) fn afterwards(&self, kind: Kind, count: Option<u64>) {
        self.state
            .lock()
            .tallies
            .entry(kind)
            .or_default()
            .afterwards = count;
    }

    /// Fails once the user has asked to stop.
    pub(super) fn go_on(&self) -> Result<()> {
        if self.watcher.is_stopped() {
            let message = "Stopped. What has moved is kept: run the same command again to finish.";
            return Err(Problem::Unavailable.of(Subject::Request, message));
        }
        Ok(())
    }

    /// Counts one thing, and names what is missing of it. It fails if there is no use going on.
    pub(super) fn count(
        &self,
        kind: Kind,
        name: impl fmt::Display,
        outcome: Result<Saved>,
    ) -> Result<()> {
        let mut state = self.state.lock();
        let tally = state.tallies.entry(kind).or_default();
        match &outcome {
            Ok(Saved { is_new: true, .. }) => tally.new += 1,
            Ok(_) => tally.present += 1,
            Err(_) => tally.left_out += 1,
        }
        let is_unanswered = outcome
            .as_ref()
            .is_err_and(|error| error.problem == Problem::Unavailable);
        state.unanswered = if is_unanswered {
            state.unanswered + 1
        } else {
            0
        };
        let is_gone = state.unanswered >= MOST_UNANSWERED;
        drop(state);
        if kind == Kind::Post {
            self.watcher.advance();
        }
        match outcome {
            Ok(saved) => saved
                .left_out
                .into_iter()
                .try_for_each(|error| self.omit(format!("part of {kind} {name}"), error)),
            Err(error) if is_gone => Err(error),
            Err(error) => self.omit(format!("{kind} {name}"), error),
        }
    }

    /// Names something that did not come over. A failing disk ends the work.
    pub(super) fn omit(&self, what: impl Into<String>, error: Error) -> Result<()> {
        if error.problem == Problem::Storage {
            return Err(error);
        }
        self.go_on()?;
        let is_failure = error.problem != Problem::Unsupported;
        self.state.lock().failures += u64::from(is_failure);
        self.watcher.omitted(&Omission {
            what: what.into(),
            reason: error.message,
            is_failure,
        });
        Ok(())
    }

    /// Names something that cannot come over, by a limit of one side or the other.
    pub(super) fn note(&self, what: impl Into<String>, reason: impl Into<String>) {
        self.watcher.omitted(&Omission {
            what: what.into(),
            reason: reason.into(),
            is_failure: false,
        });
    }
}

/// Why something is beyond one side or the other, which is no failure.
pub(super) fn limit(reason: impl Into<String>) -> Error {
    Problem::Unsupported.of(Subject::Request, reason)
}

/// The outcome of a thing that moved whole, or that a dry run would move.
pub(super) fn whole(is_new: bool) -> Saved {
    Saved {
        is_new,
        left_out: Vec::new(),
    }
}
