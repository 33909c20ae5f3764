//! The ways that only many matches take, held equal to looking at each id.

use std::sync::Arc;

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roaring::RoaringBitmap;

use crate::{
    model::Window,
    search::{
        index::{Column, Part, Texts},
        measure::Measure,
        order::{Criterion, Order},
        shuffle::Shuffle,
        syntax::{Direction, Sort, SortBy},
    },
};

const DIRECTIONS: [Direction; 2] = [Direction::Ascending, Direction::Descending];
/// They fill cells of each width to the brim.
const EXTREMES: [i64; 6] = [1, 127, 128, 32_767, i32::MAX as i64, i64::MAX];

/// It has gaps, ends before the ids do, and has had values that it has no more.
fn column(rng: &mut StdRng, extreme: i64) -> Arc<Column> {
    let (mut column, filled) = (Column::default(), *[0.01, 0.9].choose(rng).unwrap());
    for id in (0..2).flat_map(|_| 0..5000) {
        let value = rng.random_range(-extreme..=extreme);
        column.set(id, rng.random_bool(filled).then_some(value));
    }
    column.into()
}

fn ids(rng: &mut StdRng) -> RoaringBitmap {
    (1..5200).filter(|_| rng.random_bool(0.8)).collect()
}

fn window(rng: &mut StdRng) -> Window {
    Window {
        offset: rng.random_range(0..40),
        limit: rng.random_range(1..50),
    }
}

#[test]
fn a_sweep_finds_the_values_in_a_range() {
    let rng = &mut StdRng::seed_from_u64(1);
    for extreme in EXTREMES.repeat(2) {
        let (column, ids) = (column(rng, extreme), ids(rng));
        assert!(column.is_worth_sweeping(ids.len()));
        let middling = rng.random_range(-extreme..=extreme);
        let ends = [i64::MIN, -extreme, -1, 0, middling, extreme, 256, i64::MAX];
        for range in ends.iter().flat_map(|&low| ends.map(|high| low..=high)) {
            let is_within = |&id: &u32| column.get(id).is_some_and(|it| range.contains(&it));
            let found = Measure::Column(column.clone()).select(&range.clone().into(), &ids);
            assert_eq!(found, ids.iter().filter(is_within).collect(), "{range:?}");
            let is_within = |&id: &u32| range.contains(&column.get(id).unwrap_or(0));
            let found = Measure::Total(column.clone()).select(&range.clone().into(), &ids);
            assert_eq!(found, ids.iter().filter(is_within).collect(), "{range:?}");
        }
    }
}

#[test]
fn a_page_from_the_best_zones_is_that_of_a_whole_sort() {
    let rng = &mut StdRng::seed_from_u64(2);
    for extreme in EXTREMES.repeat(8) {
        let (columns, ids) = ([column(rng, extreme), column(rng, 2)], ids(rng));
        let used = columns[..rng.random_range(1..=2)].iter().map(Some);
        let sorts = used.chain([None]);
        let sorts = Vec::from_iter(sorts.map(|it| Sort::new(it, *DIRECTIONS.choose(rng).unwrap())));
        let order = Order::new(&sorts, |key| {
            let measure = key.map_or(Measure::Id, |it| Measure::Column(Arc::clone(it)));
            Ok(Criterion::Number(measure))
        });
        let mut all = Vec::from_iter(&ids);
        for Sort { by, direction } in sorts.iter().rev() {
            let SortBy::Key(key) = by else { unreachable!() };
            let sign = if *direction == DIRECTIONS[0] { 1 } else { -1 };
            let value = |id: u32| key.map_or(Some(id.into()), |column| column.get(id));
            all.sort_by_key(|&id| value(id).map_or((true, 0), |it| (false, it * sign)));
        }
        let window = window(rng);
        let page = order.unwrap().page(&ids, window, |id| id);
        assert_eq!(page.items, all[window.offset..][..window.limit]);
    }
}

#[test]
fn a_page_and_the_neighbours_by_texts_are_those_of_a_whole_sort() {
    let rng = &mut StdRng::seed_from_u64(4);
    for (kinds, filled) in [(2, 0.9), (40, 0.005), (40, 0.9), (100_000, 0.5)].repeat(4) {
        let (mut texts, mut least) = (Texts::default(), vec![None; 5200]);
        for chunk in 0..5 {
            let mut rows = Vec::new();
            for id in (chunk * 1024..(chunk + 1) * 1024).flat_map(|id| [id; 2]) {
                if rng.random_bool(filled) {
                    let text = format!("https://{}", rng.random_range(0..kinds)).into_bytes();
                    let known: &mut Option<Vec<u8>> = &mut least[id as usize];
                    *known = known.take().into_iter().chain([text.clone()]).min();
                    rows.push((id, text));
                }
            }
            texts.replace(chunk, |_| true, &rows);
        }
        let (part, ids) = (
            Arc::new(Part {
                texts,
                ..Part::default()
            }),
            ids(rng),
        );
        let direction = *DIRECTIONS.choose(rng).unwrap();
        let sorts = [Sort::new((), direction)];
        let order = Order::new(&sorts, |()| Ok(Criterion::Texts(part.clone()))).unwrap();
        let mut all = Vec::from_iter(ids.iter().rev());
        all.sort_by(|&a, &b| direction.apply(least[a as usize].cmp(&least[b as usize])));
        all.sort_by_key(|&id| least[id as usize].is_none());
        let window = window(rng);
        assert_eq!(
            order.page(&ids, window, |id| id).items,
            all[window.offset..][..window.limit]
        );
        for at in [0, 20, rng.random_range(0..all.len()), all.len() - 1] {
            let neighbours = (all[..at].last().copied(), all.get(at + 1).copied());
            assert_eq!(order.around(&ids, all[at]), neighbours);
        }
    }
}

#[test]
fn a_shuffle_that_is_run_backwards_starts_as_one_that_is_sorted() {
    let rng = &mut StdRng::seed_from_u64(3);
    for (end, direction) in [40_000, 3_000_000]
        .into_iter()
        .flat_map(|it| DIRECTIONS.map(|way| (it, way)))
    {
        let ids = RoaringBitmap::from_iter((0..40_000).map(|_| rng.random_range(1..end)));
        let (seed, window) = (rng.random(), window(rng));
        let shuffle = Shuffle::new(seed);
        assert!(shuffle.first(&ids, direction, 90).is_some());
        let mut all = Vec::from_iter(&ids);
        all.sort_by_cached_key(|&id| shuffle.place(id));
        if direction == Direction::Descending {
            all.reverse();
        }
        let by = SortBy::<()>::Shuffle(seed);
        let order = Order::new(&[Sort { by, direction }], |()| unreachable!()).unwrap();
        let page = order.page(&ids, window, |id| id);
        assert_eq!(page.items, all[window.offset..][..window.limit]);
    }
}
