//! One sync: look at what would change, and then carry records and files each way until both agree.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    hash::{BuildHasher, RandomState},
    sync::atomic::Ordering,
};

use super::{Options, Summary, Watch, side::Side};
use crate::model::{
    PostId, Problem, Result, Sha256, Subject, excerpt,
    sync::{ACTIVE, Conflict, Facts, Key, Point, Receipt, Record, Request, STATE, Tally},
};

const HERE: usize = 0;
const THERE: usize = 1;

/// Merging makes edits of its own, which take a further round. People's edits may never end.
const MOST_ROUNDS: usize = 8;
/// For the work that capturing itself causes, as when one thing ends another's wait.
const SPARE_CAPTURES: u64 = 10;
const RECORDS_AT_ONCE: usize = 200;
const KEYS_AT_ONCE: usize = 10_000;
const FILES_AT_ONCE: usize = 32;

/// Whether trashing so many of a side's posts needs a person's word.
fn is_large_share(trashed: u64, all: impl FnOnce() -> Result<u64>) -> Result<bool> {
    Ok(trashed >= 1000 || trashed >= 5 && trashed * 10 > all()?)
}

pub struct Exchange<'a> {
    sides: [&'a dyn Side; 2],
    options: &'a Options,
    watch: &'a Watch<'a>,
    summary: &'a mut Summary,
    /// For each side, the last of its records that the other is known to have.
    positions: [u64; 2],
    /// For each side, the posts that match the query.
    matching: Option<[HashSet<Key>; 2]>,
    /// For each side, its deleted and merged tags, pools and categories. They go first, so that the
    /// other side's limits are on their guard before any post loses one.
    removals: [Vec<Record>; 2],
    /// Digests of the records that were carried, which need not be carried back.
    carried: [HashSet<u64>; 2],
    hasher: RandomState,
    conflicts: BTreeSet<Conflict>,
    /// With the side that has the file, and the reason.
    failures: BTreeMap<Key, (usize, String)>,
}

impl<'a> Exchange<'a> {
    pub fn new(
        sides: [&'a dyn Side; 2],
        options: &'a Options,
        watch: &'a Watch<'a>,
        summary: &'a mut Summary,
    ) -> Self {
        Self {
            sides,
            options,
            watch,
            summary,
            positions: [0; 2],
            matching: None,
            removals: Default::default(),
            carried: Default::default(),
            hasher: RandomState::new(),
            conflicts: BTreeSet::new(),
            failures: BTreeMap::new(),
        }
    }

    pub fn run(mut self) -> Result<()> {
        let outcome = self.exchange();
        self.summarize();
        outcome
    }

    fn exchange(&mut self) -> Result<()> {
        let parent = self.last_common_point()?;
        self.find_matching()?;
        self.capture(HERE)?;
        self.capture(THERE)?;
        let tallies = [self.foresee(THERE)?, self.foresee(HERE)?];
        if self.options.is_dry_run {
            [self.summary.here, self.summary.there] = tallies;
            return Ok(());
        }
        self.require_few_trashed(tallies)?;
        let start = self.positions;
        for _ in 0..MOST_ROUNDS {
            let before = self.positions;
            self.carry(THERE)?;
            self.carry(HERE)?;
            if self.positions == before {
                break;
            }
        }
        if self.positions == start {
            return Ok(());
        }
        let (id, is_partial) = (rand::random(), self.matching.is_some());
        for (side, position) in self.sides.into_iter().zip(self.positions) {
            if self.failures.is_empty() {
                side.ask(Request::GiveUpTrash)?;
            }
            side.ask(Request::Finish(Point {
                id,
                parent,
                position,
                is_partial,
            }))?;
        }
        Ok(())
    }

    /// With none, all records are compared.
    fn last_common_point(&mut self) -> Result<Option<i64>> {
        let theirs = self.sides[THERE].ask(Request::Points)?.points;
        for ours in self.sides[HERE].ask(Request::Points)?.points {
            if (!ours.is_partial || self.options.query.is_some())
                && let Some(theirs) = theirs.iter().find(|it| it.id == ours.id)
            {
                self.positions = [ours.position, theirs.position];
                return Ok(Some(ours.id));
            }
        }
        Ok(None)
    }

    /// The query may name what only one side has, such as a pool, and then finds nothing on the other.
    fn find_matching(&mut self) -> Result<()> {
        let Some(query) = &self.options.query else {
            return Ok(());
        };
        let found = (self.sides).map(|side| side.ask(Request::Matching(query.clone())));
        if let [Err(error), Err(_)] = &found {
            return Err(error.clone());
        }
        let [here, there] = found.map(|reply| match reply {
            Err(error) if matches!(error.problem, Problem::Invalid | Problem::NotFound) => {
                Ok(HashSet::new())
            }
            other => other.map(|reply| HashSet::from_iter(reply.keys)),
        });
        self.matching = Some([here?, there?]);
        Ok(())
    }

    fn advance(&self, stage: &str, done: u64) -> Result<()> {
        (self.watch.progress)(stage, done);
        if self.watch.is_stopped.load(Ordering::Relaxed) {
            let message = "Stopped. What was synced is kept: run the same command again to finish.";
            return Err(Problem::Unavailable.of(Subject::Request, message));
        }
        Ok(())
    }

    /// A library that is being edited may never have nothing left. What is left then stays marked
    /// for the next sync.
    fn capture(&mut self, side: usize) -> Result<()> {
        // The very first capture marks the whole library, so the count comes after it.
        if !self.capture_some(side)? {
            return Ok(());
        }
        let needed = self.sides[side].ask(Request::CountCaptures)?.number;
        for _ in 0..needed.saturating_add(SPARE_CAPTURES) {
            if !self.capture_some(side)? {
                break;
            }
        }
        Ok(())
    }

    /// Says whether there may be more.
    fn capture_some(&mut self, side: usize) -> Result<bool> {
        self.advance("Looking for changes", 0)?;
        let reply = self.sides[side].ask(Request::Capture)?;
        self.count(side, reply.receipt)?;
        Ok(reply.number > 0)
    }

    fn count(&mut self, side: usize, Receipt { tally, conflicts }: Receipt) -> Result<()> {
        *[&mut self.summary.here, &mut self.summary.there][side] += tally;
        self.conflicts.extend(conflicts.iter().cloned());
        if !conflicts.is_empty() {
            self.sides[1 - side].ask(Request::Note(conflicts))?;
        }
        Ok(())
    }

    fn lacking(&self, side: usize, keys: Vec<Key>) -> Result<BTreeSet<Key>> {
        let mut lacking = BTreeSet::new();
        for keys in keys.chunks(KEYS_AT_ONCE) {
            lacking.extend(self.sides[side].ask(Request::Lacking(keys.to_vec()))?.keys);
        }
        Ok(lacking)
    }

    /// Visits a side's records that the other may need, a page at a time. Gives the last position.
    fn each_page(
        &mut self,
        giver: usize,
        stage: &str,
        mut visit: impl FnMut(&mut Self, Vec<Record>) -> Result<()>,
    ) -> Result<u64> {
        let (mut position, mut done) = (self.positions[giver], 0);
        loop {
            self.advance(stage, done)?;
            let mut page = self.sides[giver].ask(Request::Changes(position))?;
            if page.records.is_empty() {
                break;
            }
            (position, done) = (page.number, done + page.records.len() as u64);
            if self.matching.is_some() {
                let keys = page.records.iter().map(|it| it.key.clone()).collect();
                let lacking = self.lacking(1 - giver, keys)?;
                page.records.retain(|it| !lacking.contains(&it.key));
            }
            visit(self, page.records)?;
        }
        let matching = self.matching.iter().flat_map(|it| &it[giver]);
        let lacking = Vec::from_iter(self.lacking(1 - giver, matching.cloned().collect())?);
        for keys in lacking.chunks(RECORDS_AT_ONCE) {
            done += keys.len() as u64;
            self.advance(stage, done)?;
            let records = self.records(giver, keys)?;
            visit(self, records)?;
        }
        Ok(position)
    }

    fn records(&self, side: usize, keys: &[Key]) -> Result<Vec<Record>> {
        let reply = self.sides[side].ask(Request::Records(keys.to_vec()))?;
        Ok(reply.records)
    }

    /// What a side's records would do to the other. Outside a dry run, only the trash is counted.
    /// It also collects the removals.
    fn foresee(&mut self, giver: usize) -> Result<Tally> {
        let (mut tally, is_dry_run) = (Tally::default(), self.options.is_dry_run);
        let is_active = |facts: &Facts| facts.get(STATE) == ACTIVE;
        self.each_page(giver, "Comparing", |this, mut records| {
            let is_removal = |it: &&Record| !it.key.is_post() && !is_active(&it.facts);
            this.removals[giver].extend(records.iter().filter(is_removal).cloned());
            records.retain(|it| is_dry_run || it.key.is_post() && !is_active(&it.facts));
            if records.is_empty() {
                return Ok(());
            }
            let keys = Vec::from_iter(records.iter().map(|it| it.key.clone()));
            let present = this.records(1 - giver, &keys)?.into_iter();
            let mut present: HashMap<_, _> = present.map(|it| (it.key, it.facts)).collect();
            for Record { key, facts } in records {
                let before = present.remove(&key).unwrap_or_default();
                let mut after = before.clone();
                let conflicts = after.merge(&facts, &key);
                (this.conflicts).extend(conflicts.into_iter().filter(|_| is_dry_run));
                *match (is_active(&before), is_active(&after)) {
                    _ if before.values() == after.values() => continue,
                    (false, false) => continue,
                    _ if !key.is_post() => &mut tally.others,
                    (false, true) => &mut tally.added_posts,
                    (true, false) => &mut tally.trashed_posts,
                    (true, true) => &mut tally.changed_posts,
                } += 1;
            }
            Ok(())
        })?;
        Ok(tally)
    }

    fn require_few_trashed(&self, tallies: [Tally; 2]) -> Result<()> {
        let mut parts = Vec::new();
        for (side, place) in [(HERE, "here"), (THERE, "there")] {
            let trashed = tallies[side].trashed_posts;
            let all = || Ok(self.sides[side].ask(Request::CountPosts)?.number);
            if !self.options.may_trash_many && is_large_share(trashed, all)? {
                parts.push(format!("{trashed} of the {} posts {place}", all()?));
            }
        }
        if parts.is_empty() {
            return Ok(());
        }
        let message = format!("This would move {} to the trash.", parts.join(" and "));
        Err(Problem::TooLarge.of(Subject::Post, message))
    }

    fn carry(&mut self, giver: usize) -> Result<()> {
        let taker = 1 - giver;
        self.capture(giver)?;
        for page in std::mem::take(&mut self.removals[giver]).chunks(RECORDS_AT_ONCE) {
            self.send(giver, page.to_vec())?;
        }
        let stage = ["Sending changes", "Fetching changes"][giver];
        self.positions[giver] =
            self.each_page(giver, stage, |this, page| this.send(giver, page))?;
        self.carry_files(giver)?;
        self.capture(taker)?;
        self.count(taker, self.sides[taker].ask(Request::Settle)?.receipt)
    }

    /// The tags, pools and categories that the records name go first, if the other side lacks them.
    fn send(&mut self, giver: usize, records: Vec<Record>) -> Result<()> {
        let (taker, mut pages, mut asked) = (1 - giver, Vec::new(), HashSet::new());
        let mut waiting = vec![records];
        while let Some(mut page) = waiting.pop() {
            page.retain(|record| {
                let digest = self.hasher.hash_one(record);
                self.carried[giver].insert(digest) && !self.carried[taker].contains(&digest)
            });
            let named = page.iter().flat_map(|record| record.facts.references());
            let named = named.filter(|key| asked.insert(key.clone())).collect();
            for keys in Vec::from_iter(self.lacking(taker, named)?).chunks(RECORDS_AT_ONCE) {
                waiting.push(self.records(giver, keys)?);
            }
            pages.extend((!page.is_empty()).then_some(page));
        }
        for mut page in pages.into_iter().rev() {
            page.sort_by_key(|record| std::cmp::Reverse(record.key.kind()));
            self.count(
                taker,
                self.sides[taker].ask(Request::Receive(page))?.receipt,
            )?;
        }
        Ok(())
    }

    /// The files that one side has and the other waits for, in the order of their posts, so that a
    /// copy lists its posts as the original does.
    fn files_to_carry(&self, giver: usize) -> Result<Vec<(PostId, Sha256)>> {
        let (mut files, mut after) = (Vec::new(), None);
        loop {
            self.advance("Looking for files", files.len() as u64)?;
            let mut wanted = self.sides[1 - giver].ask(Request::WantedFiles(after))?.keys;
            after = wanted.last().cloned();
            if after.is_none() {
                files.sort_unstable();
                return Ok(files);
            }
            wanted.retain(|key| {
                !self.failures.contains_key(key)
                    && (self.matching.as_ref()).is_none_or(|it| it[giver].contains(key))
            });
            let held = self.sides[giver].ask(Request::HeldFiles(wanted))?;
            let held = held.ids.into_iter().zip(held.keys);
            files.extend(held.filter_map(|(id, key)| Some((id, key.sha256()?))));
        }
    }

    fn carry_files(&mut self, giver: usize) -> Result<()> {
        let (from, to) = (self.sides[giver], self.sides[1 - giver]);
        let mut done = 0;
        for files in self.files_to_carry(giver)?.chunks(FILES_AT_ONCE) {
            self.advance(["Sending files", "Fetching files"][giver], done)?;
            let keys = Vec::from_iter(files.iter().map(|(_, sha256)| Key::of_post(sha256)));
            let (receipts, failures) = to.take_files(&keys, from)?;
            (receipts.into_iter()).try_for_each(|it| self.count(1 - giver, it))?;
            let failures = failures.into_iter();
            (self.failures).extend(failures.map(|(key, error)| (key, (giver, error.message))));
            done += keys.len() as u64;
        }
        Ok(())
    }

    /// What things are called on this side, or else their keys.
    fn label(&self, key: &Key) -> String {
        let reply = self.sides[HERE].ask(Request::Labels(vec![key.clone()]));
        let label = reply.ok().and_then(|mut reply| reply.labels.pop());
        label.unwrap_or_else(|| key.to_string())
    }

    fn summarize(&mut self) {
        for conflict in &self.conflicts {
            let label = self.label(&conflict.key);
            let texts = [&label, &conflict.fact, &conflict.kept, &conflict.lost];
            let [label, fact, kept, lost] = texts.map(|text| excerpt(text));
            let line = format!("{label}, {fact}: kept `{kept}`, not `{lost}`");
            self.summary.conflicts.push(line);
        }
        for (key, (side, reason)) in &self.failures {
            let label = match *side {
                HERE => self.label(key),
                _ => format!("{key} there"),
            };
            self.summary.failures.push(format!("{label}: {reason}"));
        }
    }
}
