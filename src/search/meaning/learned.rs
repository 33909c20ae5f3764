//! Suggesting tags for a post, and posts for a tag.
//!
//! Nothing is trained ahead. Each question picks the few hundred examples that bear on it, so
//! every edit counts at once.

use std::collections::HashMap;

use roaring::RoaringBitmap;

use super::{READ_FOR_LIKE, Scored, best_first, ids};
use crate::{
    meaning::{Example, FEW, Label, Teacher, Vector},
    model::{PostId, Result, TagId},
    search::{View, filter::Number},
    store::{guesses, vectors},
};

/// How many examples of each sort are learned from.
const NEIGHBOURS: usize = 256;
const OF_A_TAG: usize = 128;
const UNTAGGED: usize = 192;
/// How many tags are weighed for a post: those of its nearest neighbours, and those whose names
/// suit it best.
const NEIGHBOURS_TAGS: usize = 48;
const NAMED_TAGS: usize = 6;
/// Anything less likely is not worth a look.
const LEAST_CONFIDENCE: f32 = 0.02;
/// How many names get a vector: of the most used tags, and of the newest.
const MOST_USED_NAMES: usize = 4000;
const NEWEST_NAMES: usize = 1000;

/// What people have said of the posts in sight. An unconfirmed guess counts for nothing.
struct Knowledge<'a> {
    view: &'a View<'a>,
    /// The posts that have a tag which is no guess.
    tagged: RoaringBitmap,
    guessed: HashMap<TagId, RoaringBitmap>,
}

/// What they have said of one tag.
struct Verdicts {
    having: RoaringBitmap,
    rejected: RoaringBitmap,
}

impl Verdicts {
    fn label(&self, post: u32) -> Label {
        match (self.having.contains(post), self.rejected.contains(post)) {
            (true, _) => Label::Has,
            (_, true) => Label::Rejected,
            _ => Label::Lacks,
        }
    }
}

impl<'a> Knowledge<'a> {
    fn new(view: &'a View) -> Result<Self> {
        let mut tagged = view
            .measure(Number::TagCount)?
            .select(&(1..=i64::MAX).into(), view.active());
        let mut guessed = HashMap::<_, RoaringBitmap>::new();
        for guesses in guesses::all(view.db)?.chunk_by(|a, b| a.0 == b.0) {
            let post = guesses[0].0;
            if view.index.taggings.tags(post).count() == guesses.len() {
                tagged.remove(post.0);
            }
            for &(_, tag) in guesses {
                guessed.entry(tag).or_default().insert(post.0);
            }
        }
        Ok(Self {
            view,
            tagged,
            guessed,
        })
    }

    fn verdicts(&self, tag: TagId) -> Result<Verdicts> {
        let (view, mut having) = (self.view, RoaringBitmap::new());
        for tag in view
            .index
            .tags
            .with_implying(&RoaringBitmap::from([tag.0]))
            .iter()
            .map(TagId)
        {
            let mut posts = &*view.index.taggings.postings().having([tag]) & view.active();
            self.guessed.get(&tag).inspect(|&guessed| posts -= guessed);
            having |= posts;
        }
        let rejected = (guesses::rejections(view.db, tag)? & view.active()) - &having;
        Ok(Verdicts { having, rejected })
    }

    /// Learns from these posts, and from some that have no tags, which show what else there is.
    fn teacher(&self, taught: &RoaringBitmap, except: Option<PostId>) -> Result<Teacher> {
        let mut posts = taught | spread(&(self.view.active() - &self.tagged), UNTAGGED);
        if let Some(post) = except {
            posts.remove(post.0);
        }
        let mut examples = Vec::new();
        vectors::each_of(self.view.db, &posts, |id, vector| {
            let is_taught = taught.contains(id);
            examples.push(Example {
                id,
                vector,
                is_taught,
            });
        })?;
        Ok(Teacher::new(examples))
    }
}

impl View<'_> {
    /// The tags that a post lacks and may deserve, with how sure each is, best first.
    pub fn suggested_tags(&self, post: PostId) -> Result<Vec<(TagId, f32)>> {
        let Some(own) = vectors::of(self.db, post)? else {
            return Ok(Vec::new());
        };
        let knowledge = Knowledge::new(self)?;
        let neighbours = self.nearest(&own, &knowledge.tagged, NEIGHBOURS)?;
        let has = self
            .index
            .tags
            .with_implied(&self.index.taggings.tags(post).map(|it| it.0).collect());
        let (mut taught, mut tags, mut rejected) =
            (ids(&neighbours), Vec::new(), RoaringBitmap::new());
        for tag in self.candidate_tags(&own, &neighbours, &has)? {
            let verdicts = knowledge.verdicts(tag)?;
            if verdicts.rejected.contains(post.0) {
                continue;
            }
            if verdicts.having.len() <= FEW as u64 {
                taught |= &verdicts.having;
            } else if verdicts.having.is_disjoint(&taught) {
                continue;
            }
            rejected |= &verdicts.rejected;
            tags.push((tag, verdicts));
        }
        if tags.is_empty() {
            return Ok(Vec::new());
        }
        taught |= ids(&self.nearest(&own, &(rejected - &taught), OF_A_TAG / 2)?);
        let teacher = knowledge.teacher(&taught, Some(post))?;
        let mut found = Vec::new();
        for (tag, verdicts) in tags {
            let name = vectors::of_name(self.db, tag)?;
            let lesson = teacher.teach(|post| verdicts.label(post), name.as_ref());
            found.push((tag.0, lesson.confidence(post.0, &own)));
        }
        Ok(likely(found)
            .map(|(tag, confidence)| (TagId(tag), confidence))
            .collect())
    }

    fn candidate_tags(
        &self,
        own: &Vector,
        neighbours: &[Scored],
        except: &RoaringBitmap,
    ) -> Result<Vec<TagId>> {
        let mut votes = HashMap::<_, f32>::new();
        for (&(post, _), place) in neighbours.iter().zip(1_u16..) {
            for tag in self.index.taggings.tags(PostId(post)) {
                *votes.entry(tag.0).or_default() += 1.0 / f32::from(place);
            }
        }
        let mut named = Vec::new();
        vectors::each_name(self.db, |tag, name| {
            named.push((tag.0, own.similarity(&name)))
        })?;
        let best = |tags: Vec<Scored>, count| {
            let tags = best_first(tags).into_iter().map(|it| it.0);
            RoaringBitmap::from_iter(
                tags.filter(|&it| !except.contains(it) && self.tag(TagId(it)).is_some())
                    .take(count),
            )
        };
        let tags = best(votes.into_iter().collect(), NEIGHBOURS_TAGS) | best(named, NAMED_TAGS);
        Ok(tags.iter().map(TagId).collect())
    }

    /// The posts that lack a tag and may deserve it, with how sure each is, best first.
    pub fn likely_posts(&self, tag: TagId) -> Result<Vec<(PostId, f32)>> {
        let knowledge = Knowledge::new(self)?;
        let (verdicts, name) = (knowledge.verdicts(tag)?, vectors::of_name(self.db, tag)?);
        let mut taught = spread(&verdicts.having, OF_A_TAG);
        let mut shown = Vec::new();
        vectors::each_of(self.db, &taught, |_, vector| shown.push(vector))?;
        if shown.is_empty() && !verdicts.having.is_empty() {
            return Ok(Vec::new());
        }
        let centre = Vector::blend(shown.iter().map(|it| (it, 1.0)));
        let Some(centre) = Some(&centre)
            .filter(|_| !shown.is_empty())
            .or(name.as_ref())
        else {
            return Ok(Vec::new());
        };
        // The nearest tagged posts without it are thinned out as much as those with it were.
        let lacking = &knowledge.tagged - &verdicts.having;
        let reach = (verdicts.having.len() as usize).max(NEIGHBOURS);
        taught |= spread(&self.shortlist(centre, &lacking, reach)?, NEIGHBOURS);
        taught |= spread(&verdicts.rejected, OF_A_TAG);
        let teacher = knowledge.teacher(&taught, None)?;
        let lesson = teacher.teach(|post| verdicts.label(post), name.as_ref());

        let mut open = self.active() - &verdicts.having - &verdicts.rejected;
        knowledge
            .guessed
            .get(&tag)
            .inspect(|&guessed| open -= guessed);
        let mut hopefuls = self.shortlist(&lesson.direction(), &open, READ_FOR_LIKE)?;
        if let Some(name) = name.as_ref().filter(|_| shown.len() <= FEW) {
            hopefuls |= self.shortlist(name, &open, READ_FOR_LIKE)?;
        }
        let mut found = Vec::new();
        vectors::each_of(self.db, &hopefuls, |post, vector| {
            found.push((post, lesson.confidence(post, &vector)))
        })?;
        Ok(likely(found)
            .map(|(post, confidence)| (PostId(post), confidence))
            .collect())
    }

    /// The active posts that are not among these.
    pub fn active_but(&self, posts: &RoaringBitmap) -> RoaringBitmap {
        self.active() - posts
    }

    pub fn newest_tags(&self, count: usize) -> Vec<TagId> {
        self.index
            .tags
            .ids()
            .iter()
            .rev()
            .take(count)
            .map(TagId)
            .collect()
    }

    /// The tags whose names are worth a vector.
    pub fn tags_to_name(&self) -> Vec<TagId> {
        let (tags, mut wanted) = (&self.index.tags, self.newest_tags(NEWEST_NAMES));
        let usages = |tag: u32| tags.usages().get(tag as usize).map_or(0.0, |&it| it as f32);
        let older = tags
            .ids()
            .iter()
            .rev()
            .skip(NEWEST_NAMES)
            .map(|tag| (tag, usages(tag)));
        wanted.extend(
            best_first(older.collect())
                .iter()
                .take(MOST_USED_NAMES)
                .map(|it| TagId(it.0)),
        );
        wanted
    }
}

fn likely(found: Vec<Scored>) -> impl Iterator<Item = Scored> {
    best_first(found)
        .into_iter()
        .take_while(|it| it.1 >= LEAST_CONFIDENCE)
}

/// At most `count` of the posts, at even steps.
fn spread(posts: &RoaringBitmap, count: usize) -> RoaringBitmap {
    let (count, total) = (count as u64, posts.len());
    (0..count)
        .filter_map(|at| posts.select((at * total / count) as u32))
        .collect()
}
