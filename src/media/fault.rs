//! Why a file could not be read, before it is put in words for a person.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::model::Problem;

pub type Outcome<T> = Result<T, Fault>;

#[derive(Debug)]
pub struct Fault {
    pub problem: Problem,
    /// A clause with no full stop, such as "it has no video track".
    pub reason: String,
}

impl Fault {
    pub fn broken(reason: impl Into<String>) -> Self {
        Self {
            problem: Problem::Invalid,
            reason: reason.into(),
        }
    }

    pub fn too_large(reason: impl Into<String>) -> Self {
        Self {
            problem: Problem::TooLarge,
            reason: reason.into(),
        }
    }

    pub fn unsupported(reason: impl Into<String>) -> Self {
        Self {
            problem: Problem::Unsupported,
            reason: reason.into(),
        }
    }
}

/// Whatever a decoder complains of is the file's fault, unless the operating system said it.
impl<E: std::error::Error + 'static> From<E> for Fault {
    fn from(error: E) -> Self {
        let io = (&error as &dyn Any).downcast_ref::<io::Error>();
        let problem = match io.and_then(io::Error::raw_os_error) {
            Some(_) => Problem::Storage,
            None => Problem::Invalid,
        };
        Self {
            problem,
            reason: error.to_string(),
        }
    }
}

/// Names what a file lacks: `track.required("a video track")?`.
pub trait Required<T> {
    fn required(self, what: &str) -> Outcome<T>;
}

impl<T> Required<T> for Option<T> {
    fn required(self, what: &str) -> Outcome<T> {
        self.ok_or_else(|| Fault::broken(format!("it lacks {what}")))
    }
}

/// Makes a decoder's panic the failure of one file.
pub fn contain<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Fault::broken("its decoder crashed")))
}
