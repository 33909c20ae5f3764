//! Facts with their lineages, and the one rule by which two copies of them merge.
//!
//! Each change of a fact adds a random stamp to its lineage. A lineage that contains another is
//! the later one. No clock and no library's identity has a part in that.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Conflict, Key, rules};

pub(super) type Stamp = u32;

/// Facts by name, without lineages. One that is absent is null, which stands for its default.
pub type Values = BTreeMap<String, Value>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Fact {
    value: Value,
    /// Sorted.
    lineage: Vec<Stamp>,
}

impl Fact {
    fn add(&mut self, stamps: impl IntoIterator<Item = Stamp>) {
        self.lineage.extend(stamps);
        self.lineage.sort_unstable();
        self.lineage.dedup();
    }

    fn follows(&self, other: &Self) -> bool {
        self.lineage.len() > other.lineage.len()
            && (other.lineage.iter()).all(|it| self.lineage.binary_search(it).is_ok())
    }
}

/// A stamp that every library derives alike.
pub(super) fn stamp_of(text: &impl ToString) -> Stamp {
    let [a, b, c, d, ..] = *blake3::hash(text.to_string().as_bytes()).as_bytes();
    Stamp::from_le_bytes([a, b, c, d])
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Packed", into = "Packed")]
pub struct Facts(BTreeMap<String, Fact>);

/// Facts by their lineage. The empty one stands for the stamp of each fact's own value.
type Packed = Vec<(Vec<Stamp>, Values)>;

impl From<Facts> for Packed {
    fn from(facts: Facts) -> Self {
        let mut groups = BTreeMap::<_, Values>::new();
        for (name, Fact { value, mut lineage }) in facts.0 {
            if lineage == [stamp_of(&value)] {
                lineage.clear();
            }
            groups.entry(lineage).or_default().insert(name, value);
        }
        Vec::from_iter(groups)
    }
}

impl From<Packed> for Facts {
    fn from(groups: Packed) -> Self {
        let mut facts = Self::default();
        for (lineage, values) in groups {
            for (name, value) in values {
                let own = lineage.is_empty().then(|| stamp_of(&value));
                facts.set_with(&name, value, lineage.iter().copied().chain(own));
            }
        }
        facts
    }
}

impl Facts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the fact has ever had a value.
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn get(&self, name: &str) -> &Value {
        self.0.get(name).map_or(&Value::Null, |fact| &fact.value)
    }

    /// With those that were taken away, whose values are null.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        (self.0.iter()).map(|(name, fact)| (name.as_str(), &fact.value))
    }

    pub fn values(&self) -> Values {
        let present = self.iter().filter(|(_, value)| !value.is_null());
        present
            .map(|(name, value)| (name.to_owned(), value.clone()))
            .collect()
    }

    /// A change that follows all that is known of the fact.
    pub fn set(&mut self, name: &str, value: Value, stamp: Stamp) {
        self.set_with(name, value, [stamp]);
    }

    fn set_with(&mut self, name: &str, value: Value, stamps: impl IntoIterator<Item = Stamp>) {
        let fact = self.0.entry(name.to_owned()).or_default();
        fact.value = value;
        fact.add(stamps);
    }

    /// The facts of a library that has never synced. Their stamps come from the values that they
    /// have and had, so that an edit is known to be later than a copy or a backup from before it.
    pub fn first(present: &Values, former: &[(String, Value)]) -> Self {
        let mut facts = Self::default();
        for (name, value) in present {
            facts.set(name, value.clone(), stamp_of(value));
        }
        for (name, old) in former {
            let value = facts.get(name).clone();
            let own = match value == *old {
                true => rand::random(),
                false => stamp_of(&value),
            };
            facts.set_with(name, value, [stamp_of(old), own]);
        }
        facts
    }

    /// Gives the same result in whichever order the two are taken.
    pub fn merge(&mut self, other: &Self, key: &Key) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (name, theirs) in &other.0 {
            let ours = self.0.entry(name.clone()).or_default();
            let is_settled = ours.value == theirs.value || ours.follows(theirs);
            let is_concurrent = !is_settled && !theirs.follows(ours);
            ours.add(theirs.lineage.iter().copied());
            if is_concurrent {
                let (kept, lost) = rules::resolve(name, &ours.value, &theirs.value);
                if kept != ours.value && kept != theirs.value {
                    let stamp = stamp_of(&format!("{:?}{kept}", ours.lineage));
                    ours.add([stamp]);
                }
                conflicts.extend(lost.map(|lost| Conflict::new(key, name, &kept, &lost)));
                ours.value = kept;
            } else if !is_settled {
                ours.value.clone_from(&theirs.value);
            }
        }
        conflicts
    }

    /// The tags, pools and categories that these facts name.
    pub fn references(&self) -> impl Iterator<Item = Key> {
        let present = self.iter().filter(|(_, value)| !value.is_null());
        let named = present.filter_map(|(name, value)| rules::target(name, value));
        named.filter(|key| !key.is_post())
    }
}
