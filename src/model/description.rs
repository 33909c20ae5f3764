//! The descriptions of posts, tags and pools.

/// Two descriptions as one, each in paragraphs of its own. One that the other has is not repeated.
pub fn joined_descriptions(kept: &str, other: &str) -> String {
    let has = |whole: &str, part: &str| {
        let (whole, part) = (whole.trim(), part.trim());
        part.is_empty() || format!("\n\n{whole}\n\n").contains(&format!("\n\n{part}\n\n"))
    };
    if has(kept, other) {
        kept.to_owned()
    } else if has(other, kept) {
        other.to_owned()
    } else {
        format!("{}\n\n{other}", kept.trim_end())
    }
}
