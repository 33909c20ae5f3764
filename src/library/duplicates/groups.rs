//! What waits for review: pairs of posts that look alike, and the groups that they link.

use std::collections::HashMap;

use crate::{
    library::{CARD, Library, posts},
    model::{Actor, OpenPair, Page, PostDetails, PostId, Privilege, Result, Window},
    search::View,
    store::open_pair,
};

/// A larger crowd is reviewed in parts.
pub const LARGEST_GROUP: usize = 40;
/// Groups are made of this many of the nearest pairs, so that the next one is found at once.
const PAIRS_AT_HAND: usize = 2500;

/// Posts that look alike, lowest id first.
pub struct Group {
    pub posts: Vec<PostDetails>,
    /// Of the farthest pair that links them.
    pub distance: f32,
}

impl Library {
    /// The potential pairs of active posts, nearest first.
    pub fn pairs_to_review(&self, actor: &Actor, window: Window) -> Result<Page<Group>> {
        self.require(actor, Privilege::PostsMerge)?;
        self.compare_new_posts(actor);
        self.view(actor, |view| {
            let end = window.offset.saturating_add(window.limit);
            let (pairs, total) = nearest_pairs(view, end)?;
            let shown = pairs.iter().skip(window.offset).take(window.limit);
            let items = shown.map(|pair| load(view, actor, &pair.posts, pair.distance));
            Ok(Page {
                total,
                items: items.collect::<Result<_>>()?,
            })
        })
    }

    /// The groups, nearest first, and whether there are more than were counted.
    pub fn groups_to_review(&self, actor: &Actor, window: Window) -> Result<(Page<Group>, bool)> {
        self.require(actor, Privilege::PostsMerge)?;
        self.compare_new_posts(actor);
        self.view(actor, |view| {
            let wanted = PAIRS_AT_HAND.saturating_mul(1 + window.offset / 250);
            let (pairs, total) = nearest_pairs(view, wanted)?;
            let groups = link(&pairs);
            let shown = groups.iter().skip(window.offset).take(window.limit);
            let items = shown.map(|(ids, distance)| load(view, actor, ids, *distance));
            let page = Page {
                total: groups.len() as u64,
                items: items.collect::<Result<_>>()?,
            };
            Ok((page, total > pairs.len() as u64))
        })
    }
}

/// The first `wanted` pairs that are in sight, and how many there are.
fn nearest_pairs(view: &View, wanted: usize) -> Result<(Vec<OpenPair>, u64)> {
    let total = match view.is_whole() {
        true => open_pair::count(view.db)?,
        false => open_pair::count_seen(view.db)?,
    };
    Ok((
        open_pair::nearest(view.db, wanted.min(total as usize))?,
        total,
    ))
}

fn load(view: &View, actor: &Actor, ids: &[PostId], distance: f64) -> Result<Group> {
    Ok(Group {
        posts: posts::load(view, actor, ids, CARD)?,
        distance: distance as f32,
    })
}

/// Joins the posts of each pair in turn, unless their group would grow too large.
fn link(nearest_first: &[OpenPair]) -> Vec<(Vec<PostId>, f64)> {
    let mut groups: Vec<(Vec<PostId>, f64)> = Vec::new();
    let mut places = HashMap::new();
    for pair in nearest_first {
        let [a, b] = pair.posts.map(|post| {
            *places.entry(post).or_insert_with(|| {
                groups.push((vec![post], 0.0));
                groups.len() - 1
            })
        });
        let (first, second) = (a.min(b), a.max(b));
        if first != second && groups[first].0.len() + groups[second].0.len() <= LARGEST_GROUP {
            let joining = std::mem::take(&mut groups[second].0);
            places.extend(joining.iter().map(|&post| (post, first)));
            groups[first].0.extend(joining);
            groups[first].1 = pair.distance;
        }
    }
    groups.retain(|(ids, _)| ids.len() > 1);
    groups.iter_mut().for_each(|(ids, _)| ids.sort_unstable());
    groups
}
