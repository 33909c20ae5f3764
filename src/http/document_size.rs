//! Measuring a JSON or CBOR document before it is parsed, which takes no memory.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};

/// The deepest request of any API, a popup with data of its own, needs a handful of levels.
pub const DEEPEST: usize = 32;
/// A byte or two can be a value, which takes some dozens in memory.
pub const MOST_VALUES: usize = 500_000;
/// Even the smallest object takes the memory of this many values.
const OBJECT: usize = 10;

#[derive(Clone, Copy)]
pub struct DocumentSize {
    values: usize,
    depth: usize,
}

impl DocumentSize {
    const SINGLE: Self = Self {
        values: 1,
        depth: 0,
    };

    /// The error is the reason, as a phrase.
    pub fn check(self) -> Result<(), String> {
        if self.depth > DEEPEST {
            return Err(format!("it is nested more than {DEEPEST} levels deep"));
        }
        if self.values > MOST_VALUES {
            return Err(format!(
                "it has more than {MOST_VALUES} values, with {OBJECT} for each object"
            ));
        }
        Ok(())
    }

    fn with_item(self, item: Self) -> Self {
        Self {
            values: self.values + item.values,
            depth: self.depth.max(item.depth + 1),
        }
    }
}

impl<'de> Deserialize<'de> for DocumentSize {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::SINGLE)
    }
}

macro_rules! single_values {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for DocumentSize {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that JSON can express")
    }

    single_values!(
        visit_unit(),
        visit_none(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            self = self.with_item(item);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        self.values = OBJECT;
        while let Some((key, value)) = entries.next_entry()? {
            self = self.with_item(key).with_item(value);
        }
        Ok(self)
    }
}
