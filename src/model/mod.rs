//! Plain types that every layer shares: ids, names, records, ranks and errors.

mod category;
mod comment;
mod error;
mod fingerprint;
mod folder;
mod foreign;
mod id;
mod keyword;
mod media;
mod name;
mod page;
mod pool;
mod post;
mod privilege;
mod snapshot;
mod tag;
mod time;
mod user;

pub use category::*;
pub use comment::*;
pub use error::*;
pub use fingerprint::*;
pub use folder::*;
pub use foreign::*;
pub use id::*;
pub(crate) use keyword::keywords;
pub use media::*;
pub use name::*;
pub use page::*;
pub use pool::*;
pub use post::*;
pub use privilege::*;
pub use snapshot::*;
pub use tag::*;
pub use time::*;
pub use user::*;
