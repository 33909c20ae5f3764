//! Pulling Hydrus's tags, with their siblings and parents.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{hydrus_wire::Families, save_all};
use crate::{
    import::Destination,
    library::RemoteSpelling,
    model::{Actor, Problem, Result, Spelling},
    remote::{
        Kind, Report,
        connection::{Connection, persist},
        report::limit,
    },
};

/// Tags to a request, in bytes of their text, so that its address stays short enough.
const TAGS_PER_REQUEST: usize = 1200;

pub struct Tags<'a> {
    server: &'a Connection,
    into: Destination<'a>,
    report: &'a Report<'a>,
    /// The keys of the services that are taken.
    pub services: Vec<String>,
    /// Whether tags that no pulled file has come too, if they are the children of one that does.
    with_descendants: bool,
    may_ask: bool,
    /// The ideal sibling of each tag that has been met.
    ideals: HashMap<String, String>,
    /// How many ancestors each ideal tag that has been saved has.
    depths: HashMap<String, usize>,
}

/// An ideal tag's relatives, in all of the services.
#[derive(Default)]
struct Family {
    siblings: BTreeSet<String>,
    ancestors: BTreeSet<String>,
}

impl<'a> Tags<'a> {
    pub fn new(
        server: &'a Connection,
        into: Destination<'a>,
        report: &'a Report<'a>,
        services: Vec<String>,
        with_descendants: bool,
    ) -> Self {
        Self {
            server,
            into,
            report,
            services,
            with_descendants,
            may_ask: true,
            ideals: HashMap::new(),
            depths: HashMap::new(),
        }
    }

    /// What a tag that has been met is stored as here.
    pub fn ideal(&self, tag: &str) -> Option<Spelling> {
        Spelling::clean(self.ideals.get(tag).map_or(tag, String::as_str))
    }

    /// Saves those of the tags that are new to this pull, with all of their relatives.
    pub fn meet(&mut self, tags: impl Iterator<Item = String>) -> Result<()> {
        let mut unmet: BTreeSet<_> = tags.collect();
        let mut families = BTreeMap::new();
        loop {
            unmet.retain(|tag| !self.ideals.contains_key(tag));
            let mut room = TAGS_PER_REQUEST;
            let some: Vec<_> = std::iter::from_fn(|| {
                let tag = (room > 0).then(|| unmet.pop_first())??;
                room = room.saturating_sub(tag.len() + 4);
                Some(tag)
            })
            .collect();
            if some.is_empty() {
                return self.save(families);
            }
            unmet.extend(self.ask(some, &mut families)?);
        }
    }

    /// Learns the tags' families, and returns the further tags that those name.
    fn ask(
        &mut self,
        tags: Vec<String>,
        families: &mut BTreeMap<String, Family>,
    ) -> Result<Vec<String>> {
        self.report.go_on()?;
        let list = serde_json::Value::from(tags.clone()).to_string();
        let route = ["add_tags", "get_siblings_and_parents"];
        let asked = self
            .may_ask
            .then(|| persist(|| self.server.get::<Families>(&route, &[("tags", &list)])));
        let mut answers = match asked.transpose() {
            Err(error) if matches!(error.problem, Problem::Denied | Problem::NotFound) => {
                self.may_ask = false;
                self.report.omit("siblings and parents", error)?;
                BTreeMap::new()
            }
            other => other?.map(|families| families.tags).unwrap_or_default(),
        };
        let mut further = Vec::new();
        for tag in tags {
            let mut by_service = answers.remove(&tag).unwrap_or_default();
            let said: Vec<_> = self
                .services
                .iter()
                .filter_map(|key| by_service.remove(key))
                .collect();
            let ideal = said
                .iter()
                .map(|it| &it.ideal_tag)
                .find(|&ideal| *ideal != tag)
                .unwrap_or(&tag)
                .clone();
            let family = families.entry(ideal.clone()).or_default();
            for said in said {
                further.extend(said.ancestors.iter().cloned());
                further.extend(
                    said.descendants
                        .into_iter()
                        .filter(|_| self.with_descendants),
                );
                family.siblings.extend(said.siblings);
                family.ancestors.extend(said.ancestors);
            }
            self.ideals.insert(tag, ideal);
        }
        Ok(further)
    }

    fn save(&mut self, mut families: BTreeMap<String, Family>) -> Result<()> {
        families.retain(|ideal, _| !self.depths.contains_key(ideal));
        // Hydrus lists all ancestors, not the parents. A tag has more of them than any of those has.
        self.depths.extend(
            families
                .iter()
                .map(|(ideal, family)| (ideal.clone(), family.ancestors.len())),
        );
        let depth = |tag: &String| {
            self.depths
                .get(self.ideals.get(tag).unwrap_or(tag))
                .copied()
        };
        let mut families: Vec<_> = families.into_iter().collect();
        families.sort_by_key(|(_, family)| family.ancestors.len());
        let mut remote = Vec::new();
        for (name, family) in families {
            let Some(ideal) = Spelling::clean(&name) else {
                self.report.count(
                    Kind::Tag,
                    format!("{name:?}"),
                    Err(limit("It has no letters.")),
                )?;
                continue;
            };
            let mut ancestors: Vec<_> = family.ancestors.into_iter().collect();
            ancestors.sort_by_key(|tag| std::cmp::Reverse(depth(tag)));
            remote.push(RemoteSpelling {
                siblings: family
                    .siblings
                    .iter()
                    .filter_map(|it| Spelling::clean(it))
                    .filter(|it| *it != ideal)
                    .collect(),
                ancestors: ancestors.iter().filter_map(|tag| self.ideal(tag)).collect(),
                ideal,
            });
        }
        let outcomes = save_all(
            self.into,
            &remote,
            |library| library.save_pulled_spellings(&Actor::OWNER, &remote),
            |library, tag| library.has_spelling(&tag.ideal),
        )?;
        remote
            .iter()
            .zip(outcomes)
            .try_for_each(|(tag, outcome)| self.report.count(Kind::Tag, &tag.ideal, Ok(outcome)))
    }
}
