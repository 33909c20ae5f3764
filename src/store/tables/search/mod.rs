//! What searches read: the change log, the rows behind the index, words, and attributes.

mod attribute;
pub mod attributes;
pub mod changes;
mod condition;
pub mod hydrus;
pub mod indexed;
pub mod rows;
pub mod words;

pub use attribute::{Attribute, Listing};
pub use condition::{Condition, Pattern, Ranges};
pub use indexed::Indexed;
