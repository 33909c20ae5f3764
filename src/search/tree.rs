//! The filter tree that every search becomes, and its evaluation as bitmap algebra.

use std::borrow::Cow;

use roaring::RoaringBitmap;

use crate::model::Result;

#[derive(Clone, Debug)]
pub enum Tree<L> {
    /// With no branches, everything matches.
    All(Vec<Tree<L>>),
    /// With no branches, nothing matches.
    Any(Vec<Tree<L>>),
    Not(Box<Tree<L>>),
    Leaf(L),
}

/// What it takes to answer a leaf, least first. Cheap leaves go first, to leave less to the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Bitmap,
    Column,
    Query,
    /// A query for one of a few words, which most rows may have.
    BroadQuery,
}

pub trait Costed {
    fn cost(&self) -> Cost;
}

impl<L> Tree<L> {
    pub const EVERYTHING: Self = Self::All(Vec::new());

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// The same tree, with a tree of another kind in place of each leaf.
    pub fn graft<M>(self, grow: &impl Fn(L) -> Result<Tree<M>>) -> Result<Tree<M>> {
        let each = |branches: Vec<Self>| -> Result<Vec<_>> {
            branches.into_iter().map(|it| it.graft(grow)).collect()
        };
        match self {
            Self::All(branches) => each(branches).map(Tree::All),
            Self::Any(branches) => each(branches).map(Tree::Any),
            Self::Not(branch) => branch.graft(grow).map(Tree::negated),
            Self::Leaf(leaf) => grow(leaf),
        }
    }

    /// The leaves that are not negated, from left to right.
    pub fn wanted(&self) -> Vec<&L> {
        match self {
            Self::All(branches) | Self::Any(branches) => {
                branches.iter().flat_map(Self::wanted).collect()
            }
            Self::Not(_) => Vec::new(),
            Self::Leaf(leaf) => vec![leaf],
        }
    }
}

impl<L: Costed> Tree<L> {
    /// Those of `within` that match. `select` answers the same question for one leaf.
    pub fn evaluate(
        &self,
        within: &RoaringBitmap,
        select: &impl Fn(&L, &RoaringBitmap) -> Result<RoaringBitmap>,
    ) -> Result<RoaringBitmap> {
        if within.is_empty() {
            return Ok(RoaringBitmap::new());
        }
        match self {
            Self::All(branches) => {
                let mut branches: Vec<_> = branches.iter().collect();
                branches.sort_by_cached_key(|branch| branch.cost());
                let mut left = Cow::Borrowed(within);
                for branch in branches {
                    left = Cow::Owned(branch.evaluate(&left, select)?);
                }
                Ok(left.into_owned())
            }
            Self::Any(branches) => {
                let mut found = RoaringBitmap::new();
                for branch in branches {
                    found |= branch.evaluate(within, select)?;
                }
                Ok(found)
            }
            Self::Not(branch) => Ok(within - branch.evaluate(within, select)?),
            Self::Leaf(leaf) => select(leaf, within),
        }
    }

    fn cost(&self) -> Cost {
        match self {
            Self::All(branches) | Self::Any(branches) => {
                let costs = branches.iter().map(Self::cost);
                costs.max().unwrap_or(Cost::Bitmap)
            }
            Self::Not(branch) => branch.cost(),
            Self::Leaf(leaf) => leaf.cost(),
        }
    }
}

impl<L> From<L> for Tree<L> {
    fn from(leaf: L) -> Self {
        Self::Leaf(leaf)
    }
}
