//! The routes for duplicates, alternates and potential pairs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{call::Call, common::Hash, parameters::wrong, reply::Reply, search::Digits};
use crate::{
    library::{Batch, PairOrder, PairSearch, Relatives, Sides},
    model::{Decision, FileRef, PairEdit, Result, Sha256},
};

const USUAL_BITS: u32 = 4;
pub const USUAL_BATCH: usize = 250;

/// What one of Hydrus's numbers stands for. The first choice is the default.
fn choose<T: Copy>(name: &str, given: Option<i64>, choices: &[(i64, T)]) -> Result<T> {
    let found = choices
        .iter()
        .find(|(number, _)| given.is_none_or(|given| given == *number));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let mut numbers = Vec::from_iter(choices.iter().map(|(number, _)| number));
        numbers.sort_unstable();
        wrong(name, format!("expected one of {numbers:?}"))
    })
}

#[derive(Serialize)]
struct Related {
    is_king: bool,
    king: Digits,
    king_is_on_file_domain: bool,
    king_is_local: bool,
    #[serde(rename = "0")]
    potential: Vec<Digits>,
    #[serde(rename = "1")]
    unrelated: Vec<Digits>,
    #[serde(rename = "3")]
    alternates: Vec<Digits>,
    #[serde(rename = "8")]
    duplicates: Vec<Digits>,
}

#[derive(Serialize)]
struct Relationships {
    file_relationships: BTreeMap<Digits, Related>,
}

pub fn get(call: &mut Call) -> Result<Reply> {
    let (files, domain) = (call.files()?, call.file_domain()?);
    call.no_input()?;
    let digits = |hashes: Vec<Sha256>| hashes.into_iter().map(Digits).collect();
    let entry = |it: Relatives| {
        let related = Related {
            is_king: it.king == it.own,
            king: Digits(it.king),
            king_is_on_file_domain: it.is_king_in_states,
            king_is_local: it.has_king_bytes,
            potential: digits(it.potential),
            unrelated: digits(it.unrelated),
            alternates: digits(it.alternates),
            duplicates: digits(it.duplicates),
        };
        (Digits(it.own), related)
    };
    let found = call
        .library()
        .relatives(&call.actor, &files, &domain.states())?;
    call.reply(&Relationships {
        file_relationships: found.into_iter().map(entry).collect(),
    })
}

#[derive(Deserialize)]
struct PairOptions {
    potentials_search_type: Option<i64>,
    pixel_duplicates: Option<i64>,
    max_hamming_distance: Option<u32>,
}

fn pair_search(call: &mut Call) -> Result<PairSearch> {
    let domain = call.file_domain()?;
    let (first, second) = (
        call.file_query(&domain, "_1")?,
        call.file_query(&domain, "_2")?,
    );
    let options: PairOptions = call.parameters.take()?;
    let sides = match options.potentials_search_type {
        None | Some(0) => Sides::Either(first),
        Some(1) => Sides::Both(first),
        Some(2) => Sides::Each(first, second),
        Some(_) => return Err(wrong("potentials_search_type", "expected 0, 1 or 2")),
    };
    let pixels = [(1, None), (0, Some(true)), (2, Some(false))];
    let same_pixels = choose("pixel_duplicates", options.pixel_duplicates, &pixels)?;
    let most_bits = match same_pixels {
        Some(true) => u32::MAX,
        _ => options.max_hamming_distance.unwrap_or(USUAL_BITS),
    };
    Ok(PairSearch {
        sides,
        most_bits,
        same_pixels,
    })
}

#[derive(Serialize)]
struct Count {
    potential_duplicates_count: usize,
}

pub fn count_pairs(call: &mut Call) -> Result<Reply> {
    let search = pair_search(call)?;
    // The specification's own example sends this, though a count has no batches.
    call.parameters.take_one::<usize>("max_num_pairs")?;
    call.no_input()?;
    call.reply(&Count {
        potential_duplicates_count: call.library().count_pairs(&call.actor, &search)?,
    })
}

#[derive(Deserialize)]
struct BatchOptions {
    max_num_pairs: Option<usize>,
    group_mode: Option<bool>,
    duplicate_pair_sort_type: Option<i64>,
    duplicate_pair_sort_asc: Option<bool>,
}

#[derive(Serialize)]
struct Pairs<'a> {
    potential_duplicate_pairs: &'a [[Digits; 2]],
}

pub fn list_pairs(call: &mut Call) -> Result<Reply> {
    const ORDERS: &[(i64, PairOrder)] = &[
        (0, PairOrder::LargerSize),
        (1, PairOrder::Difference),
        (2, PairOrder::SmallerSize),
        (4, PairOrder::Random),
    ];
    let search = pair_search(call)?;
    let options: BatchOptions = call.input()?;
    let order = choose(
        "duplicate_pair_sort_type",
        options.duplicate_pair_sort_type,
        ORDERS,
    )?;
    let ascending = options.duplicate_pair_sort_asc == Some(true);
    let batch = match options.group_mode {
        Some(true) => Batch::Cluster,
        _ => Batch::AtMost(options.max_num_pairs.unwrap_or(USUAL_BATCH)),
    };
    let pairs = call
        .library()
        .pair_batch(&call.actor, &search, order, ascending, batch)?;
    let hashes = call.digits(&Vec::from_iter(pairs.iter().flat_map(|pair| pair.posts)))?;
    call.reply(&Pairs {
        potential_duplicate_pairs: hashes.as_chunks().0,
    })
}

#[derive(Serialize)]
struct Random {
    random_potential_duplicate_hashes: Vec<Digits>,
}

pub fn random(call: &mut Call) -> Result<Reply> {
    let search = pair_search(call)?;
    call.no_input()?;
    let posts = call.library().random_potentials(&call.actor, &search)?;
    call.reply(&Random {
        random_potential_duplicate_hashes: call.digits(&posts)?,
    })
}

pub fn remove_potentials(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    call.no_input()?;
    call.library().drop_potentials(&call.actor, &files)?;
    Ok(Reply::Empty)
}

#[derive(Deserialize)]
struct PairEdits {
    relationships: Vec<RelationshipChange>,
}

#[derive(Deserialize)]
struct RelationshipChange {
    hash_a: Hash,
    hash_b: Hash,
    relationship: i64,
    do_default_content_merge: bool,
    delete_a: Option<bool>,
    delete_b: Option<bool>,
}

pub fn set(call: &mut Call) -> Result<Reply> {
    const DECISIONS: &[(i64, Decision)] = &[
        (0, Decision::Potential),
        (1, Decision::Unrelated),
        (2, Decision::Same),
        (3, Decision::Alternates),
        (4, Decision::Better),
    ];
    let pair_edit = |it: RelationshipChange| {
        Ok(PairEdit {
            files: [it.hash_a, it.hash_b].map(|hash| FileRef::Hash(hash.0)),
            decision: choose("relationship", Some(it.relationship), DECISIONS)?,
            merge: it.do_default_content_merge,
            trash: [it.delete_a, it.delete_b].map(|it| it == Some(true)),
        })
    };
    let PairEdits { relationships } = call.input()?;
    let pair_edits = relationships
        .into_iter()
        .map(pair_edit)
        .collect::<Result<Vec<_>>>()?;
    call.library().decide_pairs(&call.actor, &pair_edits)?;
    Ok(Reply::Empty)
}

pub fn set_kings(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    call.no_input()?;
    call.library().set_kings(&call.actor, &files)?;
    Ok(Reply::Empty)
}
