//! The natural order of file names, in which `p2` comes before `p10`.

use std::ffi::OsStr;
use std::path::Path;

/// A key that sorts names by the value of their numbers and without regard to letter case.
/// Different names have different keys, so the order never depends on the file system's.
pub fn name_key(name: &OsStr) -> Vec<u8> {
    let folded = name.to_string_lossy().to_lowercase();
    let mut key = Vec::with_capacity(2 * folded.len() + 8);
    let runs = folded
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    for run in runs {
        if run[0].is_ascii_digit() {
            let zeros = run.iter().take_while(|&&digit| digit == b'0').count();
            let length = u8::try_from(run.len() - zeros).unwrap_or(u8::MAX);
            key.extend([b'0', length]);
            key.extend(&run[zeros..]);
        } else {
            key.extend(run);
        }
    }
    key.push(0);
    key.extend(name.as_encoded_bytes());
    key
}

/// The same order, in which `012` ties with `12`.
pub fn natural_key(text: &str) -> Vec<u8> {
    let mut key = name_key(text.as_ref());
    key.truncate(key.len() - text.len());
    key
}

/// A key that sorts paths folder by folder, each by [`name_key`].
pub fn path_key(path: &Path) -> Vec<Vec<u8>> {
    path.iter().map(name_key).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_value_and_letters_without_case() {
        let sorted = [
            "2.png",
            "10.png",
            "a/z.png",
            "a b/a.png",
            "B.png",
            "b.png",
            "p1.png",
            "p02.png",
            "p2.png",
            "P3.png",
            "p10/1.png",
            "p10.png",
            "p99999999999999999999999.png",
        ];
        let mut paths = sorted;
        paths.reverse();
        paths.sort_by_key(|path| path_key(Path::new(path)));
        assert_eq!(paths, sorted);
    }
}
