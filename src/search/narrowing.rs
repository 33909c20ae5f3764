//! Leaving few ids to be compared one with another, where that is slow: in an order by texts, or by
//! several criteria of which the first leaves many tied.

use std::{borrow::Cow, cmp::Ordering};

use roaring::RoaringBitmap;

use super::{
    index::{ABSENT, Texts},
    measure::Measure,
    order::{Criterion, Order},
    syntax::Direction,
};

/// Comparing this many ids more than are wanted takes no longer than narrowing them down.
const FEW: u64 = if cfg!(test) { 4 } else { 2000 };

/// Some ids as one criterion sees the start of their order.
struct Split {
    /// They are certainly among the first.
    ahead: RoaringBitmap,
    /// They are equal, and the rest of the first are among them.
    tied: RoaringBitmap,
}

impl Order<'_> {
    /// Some of the ids, among which are the first `count`.
    pub(super) fn narrowed<'i>(
        &self,
        ids: &'i RoaringBitmap,
        count: usize,
    ) -> Cow<'i, RoaringBitmap> {
        if let [(Criterion::Number(_), _)] = self.criteria[..] {
            return Cow::Borrowed(ids);
        }
        let (mut chosen, mut open) = (RoaringBitmap::new(), ids.clone());
        for (criterion, direction) in &self.criteria {
            let wanted = count - chosen.len() as usize;
            let is_few = open.len() <= 2 * wanted as u64 + FEW;
            let split = match criterion {
                Criterion::Number(measure) if !is_few => {
                    self.by_number(measure, *direction, &open, wanted)
                }
                Criterion::Texts(part) if !is_few => {
                    by_text(&part.texts, *direction, &open, wanted)
                }
                _ => return Cow::Owned(chosen | open),
            };
            chosen |= split.ahead;
            open = split.tied;
        }
        chosen.extend(self.slice(&open, 0, count - chosen.len() as usize));
        Cow::Owned(chosen)
    }

    /// Some of the ids, among which are the two next to `id`.
    pub(super) fn narrowed_around<'i>(
        &self,
        ids: &'i RoaringBitmap,
        id: u32,
    ) -> Cow<'i, RoaringBitmap> {
        let (Criterion::Texts(part), direction) = &self.criteria[0] else {
            return Cow::Borrowed(ids);
        };
        let (texts, own) = (&part.texts, part.texts.least(id));
        let on_side = |side| texts.compared(own.map(|text| (direction.apply(side), text)), ids);
        let earlier = on_side(Ordering::Less);
        let later = own.map(|_| on_side(Ordering::Greater)).unwrap_or_default();
        let before = by_text(texts, direction.reversed(), &earlier, 1).tied;
        let after = by_text(texts, *direction, &later, 1).tied;
        Cow::Owned((ids - earlier - later) | before | after)
    }

    fn by_number(
        &self,
        measure: &Measure,
        direction: Direction,
        ids: &RoaringBitmap,
        count: usize,
    ) -> Split {
        let alone = Order {
            criteria: vec![(Criterion::Number(measure.clone()), direction)],
            ids: self.ids,
        };
        let first = alone.leading(ids, count);
        let (last_rank, last) = first.iter().copied().max().unwrap_or_default();
        Split {
            ahead: first
                .iter()
                .filter(|it| it.0 < last_rank)
                .map(|it| it.1)
                .collect(),
            tied: match measure.get(last) {
                ABSENT => ids - measure.select(&(ABSENT..=i64::MAX).into(), ids),
                value => measure.select(&(value..=value).into(), ids),
            },
        }
    }
}

fn by_text(texts: &Texts, direction: Direction, ids: &RoaringBitmap, count: usize) -> Split {
    let cutoff = texts.cutoff(ids, direction, count);
    let ahead = texts.compared(
        cutoff.map(|text| (direction.apply(Ordering::Less), text)),
        ids,
    );
    let tied = match cutoff {
        Some(text) => texts.compared(Some((Ordering::Equal, text)), ids),
        None => ids - &ahead,
    };
    Split { ahead, tied }
}
