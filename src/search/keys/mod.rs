//! The keys and sorts of the booru syntax, for each kind of thing that can be searched.

pub mod posts;
pub mod records;

use super::syntax::{Kind, Scale};

const WHOLE: Kind = Kind::Ordered(Scale::Whole);
const CLOCK_DATE: Kind = Kind::Ordered(Scale::ClockDate);
const DATE: Kind = Kind::Ordered(Scale::Date);

const EDITED: &str = "last-edit-date last-edit-time edit-date edit-time";
