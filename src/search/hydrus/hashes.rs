//! The predicates that name files by hash: those very files, or ones that look like them.

use super::{Compiler, Words, among, negated_if, values};
use crate::{
    model::{HashKind, Result},
    search::{filter::Filter, syntax::invalid},
    store::{
        self,
        search::{indexed, rows},
    },
};

pub(super) fn exact(compiler: &Compiler, words: Words) -> Result<Filter> {
    let is_about_kind =
        |word: &&str| word.parse::<HashKind>().is_ok() || ["with", "algorithm"].contains(word);
    let (about_kind, rest): (Vec<_>, Vec<_>) = values::words(words.plain).partition(is_about_kind);
    let kind = about_kind
        .iter()
        .find_map(|word| word.parse().ok())
        .unwrap_or(HashKind::Sha256);
    let rest = rest.join(" ");
    let (list, negated) = values::equality(&rest)?;
    let mut posts = Vec::new();
    for hash in values::hashes(values::words(list).filter(|&word| word != "in"))? {
        posts.extend(store::content::post_with_hash(
            compiler.view.db,
            kind,
            &hash,
        )?);
    }
    Ok(negated_if(negated, among(posts)))
}

pub(super) fn similar_to_files(compiler: &Compiler, words: Words) -> Result<Filter> {
    let (db, mut posts) = (compiler.view.db, Vec::new());
    let (hashes, distance) = values::hashes_and_distance(words.plain)?;
    for hash in hashes {
        posts.extend(store::content::post_with_hash(db, HashKind::Sha256, &hash)?);
    }
    let fingerprints = rows::fingerprints(db, &posts)?;
    let hashes = Vec::from_iter(fingerprints.iter().map(|(_, it)| it.dct_hash()));
    near(compiler, &hashes, distance.unwrap_or(4))
}

/// It takes what /add_files/generate_hashes gives. A file's pixel duplicates share its perceptual
/// hash, and only that is known of every file.
pub(super) fn similar_to_data(compiler: &Compiler, words: Words) -> Result<Filter> {
    let (hashes, distance) = values::hashes_and_distance(words.plain)?;
    let perceptual = hashes.iter().filter_map(|hash| hash[..].try_into().ok());
    let perceptual: Vec<_> = perceptual.map(u64::from_be_bytes).collect();
    if perceptual.is_empty() {
        return Err(invalid(
            "It needs a perceptual hash, which has 16 hexadecimal digits.",
        ));
    }
    near(compiler, &perceptual, distance.unwrap_or(8))
}

fn near(compiler: &Compiler, hashes: &[u64], distance: u32) -> Result<Filter> {
    let is_near = |hash: u64| hashes.iter().any(|it| (it ^ hash).count_ones() <= distance);
    compiler.with_text(indexed::DCT_HASH, |bytes| {
        bytes.try_into().map(u64::from_be_bytes).is_ok_and(is_near)
    })
}
