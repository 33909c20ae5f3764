//! The one error type: what went wrong, with what, and a message for a person.
//!
//! Each API turns the pair of problem and subject into its own name and status, by a table.

use std::{fmt, io, path::Path};

use super::PostId;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    NotFound,
    /// The name or place is taken.
    Exists,
    /// The bytes belong to this post already.
    Duplicate(PostId),
    Invalid,
    /// A required part of the request is absent.
    Missing,
    /// Well formed, but not something that pocketbooru holds or does.
    Unsupported,
    TooLarge,
    /// Something else depends on it.
    InUse,
    /// It would refer to itself.
    Cycle,
    /// Someone else edited it since the caller read it.
    Stale,
    /// The caller's rank is too low.
    Denied,
    /// The credentials are wrong or absent.
    Unauthenticated,
    /// It may work later, or once something outside the request is set right.
    Unavailable,
    /// The disk or the database failed.
    Storage,
}

/// What it went wrong with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Request,
    /// A request's body, before any part of it is understood.
    Body,
    /// A request's method and path.
    Route,
    Query,
    /// The fields that a client chose for a reply.
    Fields,
    /// A parameter in a URL.
    Parameter,
    Library,
    /// Bringing a library to the current format.
    Upgrade,
    Post,
    Content,
    Download,
    Safety,
    Flag,
    Note,
    Relation,
    Score,
    Feature,
    Tag,
    TagLink,
    TagCategory,
    Pool,
    PoolPost,
    PoolCategory,
    /// The part of a category that says it is the default.
    Default(super::CategoryKind),
    Color(super::CategoryKind),
    Comment,
    User,
    Password,
    Email,
    Rank,
    Avatar,
    Token,
    /// A token's end of validity.
    Expiry,
    /// A token's on-off switch.
    Enabled,
    /// The token of a password reset or of the first set-up.
    OneTimeToken,
    /// The token of a temporary upload.
    Upload,
    Date,
    Mail,
}

/// A failure whose message names the cause and, where there is one, the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) problem: Problem,
    pub(crate) subject: Subject,
    pub(crate) message: String,
}

impl Problem {
    /// An error of this kind: `Problem::NotFound.of(Subject::Tag, "There is no tag `cat`.")`.
    pub fn of(self, subject: Subject, message: impl Into<String>) -> Error {
        Error {
            problem: self,
            subject,
            message: message.into(),
        }
    }
}

impl Error {
    /// A failed file operation, such as `Error::io("write", path, &error)`.
    pub(crate) fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                " Free some space and try again."
            }
            io::ErrorKind::PermissionDenied => " Give this user access to it.",
            io::ErrorKind::ReadOnlyFilesystem => " Mount the drive for writing.",
            _ => "",
        };
        let message = format!("Cannot {action} {}: {error}.{remedy}", path.display());
        Problem::Storage.of(Subject::Library, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Names the action and the file in an I/O error: `fs::read(path).at("read", path)?`.
pub trait IoContext<T> {
    fn at(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn at(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Error::io(action, path, &error))
    }
}

/// The start of a user's text, fit to be quoted in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut shown = String::new();
    for character in text.chars().take(LONGEST) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown
}
