//! Hydrus's duplicate groups with their kings, its alternates and its false positives.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

use super::{
    hydrus::{FILES_PER_REQUEST, get},
    hydrus_wire::Relationships,
};
use crate::{
    import::Destination,
    model::{Actor, Decision, FileRef, PairEdit, Problem, Result},
    remote::{Report, connection::Connection},
};

/// `arrived` has the id and hash of each file that is here. Relations to others are left out.
pub(super) fn pull(
    server: &Connection,
    into: Destination,
    report: &Report,
    arrived: &BTreeMap<u64, String>,
) -> Result<()> {
    let Some(library) = into.writable() else {
        return Ok(());
    };
    let here: HashSet<_> = arrived.values().collect();
    let file = |hash: &String| {
        let bytes = hex::decode(hash).ok().filter(|_| here.contains(hash))?;
        bytes.try_into().ok().map(FileRef::Hash)
    };
    // Groups come first, since the other two are between groups.
    let mut pair_edits = [Vec::new(), Vec::new(), Vec::new()];
    for ids in arrived
        .keys()
        .copied()
        .collect::<Vec<_>>()
        .chunks(FILES_PER_REQUEST)
    {
        report.go_on()?;
        let (route, list) = (
            ["manage_file_relationships", "get_file_relationships"],
            Value::from(ids).to_string(),
        );
        let answer = match get::<Relationships>(server, &route, &[("file_ids", &list)]) {
            Err(error) if error.problem == Problem::Denied => {
                return report.omit("duplicate groups", error);
            }
            other => other?,
        };
        for (hash, relatives) in &answer.file_relationships {
            // Where the king was not pulled, the same member of the group stands in for all.
            let members = relatives
                .duplicates
                .iter()
                .chain([hash])
                .filter(|it| here.contains(it));
            let king = relatives
                .king
                .as_ref()
                .filter(|king| here.contains(king))
                .or(members.min());
            let groups = [
                (
                    Decision::Better,
                    Vec::from_iter(king.filter(|&king| king != hash)),
                ),
                (Decision::Alternates, relatives.alternates.iter().collect()),
                (Decision::Unrelated, relatives.unrelated.iter().collect()),
            ];
            for (list, (decision, others)) in pair_edits.iter_mut().zip(groups) {
                let pairs = others
                    .into_iter()
                    .filter_map(|other| Some([file(other)?, file(hash)?]));
                list.extend(pairs.map(|files| PairEdit {
                    files,
                    decision,
                    merge: false,
                    trash: [false; 2],
                }));
            }
        }
    }
    library.decide_pairs(&Actor::OWNER, &pair_edits.concat())
}
