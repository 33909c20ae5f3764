//! Decides, from the names in one folder, which files are sidecars and what each describes.

use std::collections::BTreeMap;

use super::{Format, SUFFIXES, takeout};
use crate::model::fold;

/// What Google Takeout puts between a picture's name and `.json`, often cut short.
const TAKEOUT_INFIX: &str = ".supplemental-metadata";
/// Takeout cuts a sidecar's name at 46 characters, or at the last whole one within 46 bytes.
const TAKEOUT_CUT: usize = 43;
/// The most pictures that one cut name is tried against, so that pairing is never quadratic.
const MOST_NAMESAKES: usize = 100;
/// What Takeout adds to the name of an edited copy, which has no sidecar of its own.
const EDITED: &[&str] = &[
    "edited",
    "bearbeitet",
    "bewerkt",
    "editado",
    "editat",
    "edytowane",
    "ha editado",
    "modificato",
    "modifié",
    "muokattu",
    "redigeret",
    "redigerad",
    "redigert",
    "upraveno",
    "измененный",
    "編集済み",
    "已修改",
];
/// The extensions of the moving half of a live photo, which has no sidecar of its own either.
const MOTION: &[&str] = &[".mp4", ".mov", ".mp", ".mv"];

/// A sidecar, by its position among the names, and how to read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub sidecar: usize,
    pub format: Format,
}

/// What a file is to the others in its folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// It describes another file.
    Sidecar,
    /// It stands for itself, described by these sidecars in the order of their names.
    Subject(Vec<Link>),
}

/// Gives each of a folder's file names its role. A would-be sidecar of nothing is a subject.
pub fn pair(names: &[impl AsRef<str>]) -> Vec<Role> {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    let mut roles = vec![Role::Subject(Vec::new()); names.len()];
    let (sidecars, others): (Vec<usize>, Vec<usize>) =
        (0..names.len()).partition(|&file| is_named_as_sidecar(names[file]));
    if sidecars.is_empty() {
        return roles;
    }
    let subjects = Subjects::new(&names, &others);
    for &sidecar in &sidecars {
        let Some((described, format)) = subjects.described_by(names[sidecar]) else {
            continue;
        };
        link(&mut roles, &described, Link { sidecar, format });
    }
    for &subject in &others {
        lend_takeout_sidecar(&subjects, subject, &mut roles);
    }
    // It comes last, so that the others have shown whether the files are Takeout's.
    let is_album =
        |&it: &usize| roles[it] != Role::Sidecar && takeout::is_named_as_album(names[it]);
    if let Some(sidecar) = sidecars
        .into_iter()
        .find(is_album)
        .filter(|_| !others.is_empty())
    {
        let format = Format::TakeoutAlbum;
        link(&mut roles, &others, Link { sidecar, format });
    }
    roles
}

/// For each name, whether it has changed, or is tied by sidecars to one that has. Paired among
/// themselves, these get the roles that they have among all.
pub fn tied_to_changes(
    names: &[impl AsRef<str>],
    has_changed: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let roles = pair(names);
    let (mut tied, mut has_grown) = (Vec::from_iter((0..names.len()).map(&has_changed)), true);
    while std::mem::take(&mut has_grown) {
        for (subject, role) in roles.iter().enumerate() {
            let Role::Subject(links) = role else {
                continue;
            };
            let leads_here = |link: &Link| match link.format {
                // It is every file's, and says nothing of one to another.
                Format::TakeoutAlbum => has_changed(link.sidecar),
                _ => tied[link.sidecar],
            };
            if tied[subject] || links.iter().any(leads_here) {
                for file in links.iter().map(|it| it.sidecar).chain([subject]) {
                    has_grown |= !std::mem::replace(&mut tied[file], true);
                }
            }
        }
    }
    tied
}

fn link(roles: &mut [Role], subjects: &[usize], link: Link) {
    roles[link.sidecar] = Role::Sidecar;
    for &subject in subjects {
        if let Role::Subject(links) = &mut roles[subject] {
            links.push(link);
        }
    }
}

pub fn is_named_as_sidecar(name: &str) -> bool {
    readings(name).next().is_some()
}

/// Each way to read a name as a base followed by a sidecar's suffix.
fn readings(name: &str) -> impl Iterator<Item = (&str, Format)> {
    SUFFIXES.iter().filter_map(move |&(suffix, format)| {
        let (base, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
        (!base.is_empty() && end.eq_ignore_ascii_case(suffix)).then_some((base, format))
    })
}

/// The files that a sidecar may describe.
struct Subjects<'a> {
    names: &'a [&'a str],
    by_folded_name: BTreeMap<String, Vec<usize>>,
}

impl<'a> Subjects<'a> {
    fn new(names: &'a [&'a str], files: &[usize]) -> Self {
        let mut by_folded_name = BTreeMap::<_, Vec<_>>::new();
        for &file in files {
            let namesakes = by_folded_name.entry(fold(names[file])).or_default();
            namesakes.push(file);
        }
        Self {
            names,
            by_folded_name,
        }
    }

    fn described_by(&self, sidecar: &str) -> Option<(Vec<usize>, Format)> {
        readings(sidecar).find_map(|(base, format)| {
            let found = self.named(base).or_else(|| self.with_stem(base));
            match found {
                Some(found) => Some((found, format)),
                None if format == Format::Json => self.described_by_takeout(base),
                None => None,
            }
        })
    }

    fn named(&self, name: &str) -> Option<Vec<usize>> {
        let namesakes = self.by_folded_name.get(&fold(name))?;
        prefer(namesakes.clone(), |file| self.names[file] == name)
    }

    fn with_stem(&self, stem: &str) -> Option<Vec<usize>> {
        let start = fold(stem) + ".";
        let found = self
            .starting_with(&start)
            .filter(|(folded, _)| !folded[start.len()..].contains('.'))
            .map(|(_, file)| file);
        prefer(found.collect(), |file| {
            split_extension(self.names[file]).0 == stem
        })
    }

    fn starting_with(&self, start: &str) -> impl Iterator<Item = (&str, usize)> {
        self.by_folded_name
            .range(start.to_owned()..)
            .take_while(move |(folded, _)| folded.starts_with(start))
            .flat_map(|(folded, files)| files.iter().map(move |&file| (folded.as_str(), file)))
            .take(MOST_NAMESAKES)
    }

    /// Takeout describes `a(1).jpg` in `a.jpg.supplemental-metadata(1).json`, cut to length
    /// before the number.
    fn described_by_takeout(&self, base: &str) -> Option<(Vec<usize>, Format)> {
        let (head, number) = split_number(base);
        let name = match split_extension(head) {
            (name, infix) if TAKEOUT_INFIX.starts_with(&infix.to_ascii_lowercase()) => name,
            _ => head,
        };
        let (stem, extension) = split_extension(name);
        let whole = self.named(&format!("{stem}{number}{extension}"));
        if let Some(found) = whole.or_else(|| self.with_stem(&format!("{name}{number}"))) {
            return Some((found, Format::Json));
        }
        if head.len() < TAKEOUT_CUT {
            return None;
        }
        let numbered = |number: &str| {
            let (stem, extension) = split_extension(head);
            let with_number =
                |&(folded, _): &(&str, usize)| split_number(split_extension(folded).0).1 == number;
            let files = |start: String| -> Vec<usize> {
                let found = self.starting_with(&start).filter(with_number);
                found.map(|(_, file)| file).collect()
            };
            let cut_in_extension = files(fold(&format!("{stem}{number}{extension}")));
            if cut_in_extension.is_empty() {
                files(fold(head))
            } else {
                cut_in_extension
            }
        };
        // A number may also tell apart two sidecars whose pictures differ only after the cut.
        let exact = numbered(number);
        match exact.len() {
            0 => Some((numbered(""), Format::TakeoutByTitle)).filter(|(all, _)| !all.is_empty()),
            1 => Some((exact, Format::Json)),
            _ => Some((exact, Format::TakeoutByTitle)),
        }
    }

    /// The files whose Takeout sidecar would also be about this one.
    fn originals_of(&self, name: &str) -> Option<Vec<usize>> {
        let folded = fold(name);
        let (stem, extension) = split_extension(&folded);
        let (unnumbered, number) = split_number(stem);
        if let Some((original, word)) = unnumbered.rsplit_once('-') {
            let was_cut = unnumbered.len() >= TAKEOUT_CUT;
            let marks = |edited: &&str| *edited == word || was_cut && edited.starts_with(word);
            if EDITED.iter().any(marks) {
                return self.with_stem(&format!("{original}{number}"));
            }
        }
        let stills = || [stem, &folded].map(|stem| self.with_stem(stem));
        MOTION
            .contains(&extension)
            .then(|| stills().into_iter().flatten().flatten().collect())
    }
}

fn lend_takeout_sidecar(subjects: &Subjects, subject: usize, roles: &mut [Role]) {
    let json_of = |file: usize| match &roles[file] {
        Role::Subject(links) => links.iter().find(|link| link.format == Format::Json),
        Role::Sidecar => None,
    };
    if json_of(subject).is_some() {
        return;
    }
    let originals = subjects.originals_of(subjects.names[subject]);
    let lent = originals.into_iter().flatten().find_map(json_of).copied();
    if let (Some(link), Role::Subject(links)) = (lent, &mut roles[subject]) {
        links.push(Link {
            format: Format::Takeout,
            ..link
        });
    }
}

/// Those files that match exactly if there are any, else all; `None` for no files.
fn prefer(mut files: Vec<usize>, exact: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    if files.iter().any(|&file| exact(file)) {
        files.retain(|&file| exact(file));
    }
    (!files.is_empty()).then_some(files)
}

/// Splits `a.jpg` into `a` and `.jpg`.
pub(super) fn split_extension(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('.').filter(|&dot| dot > 0).unwrap_or(name.len()))
}

/// Splits `a(1)` into `a` and `(1)`.
pub(super) fn split_number(stem: &str) -> (&str, &str) {
    let number = stem
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once('('));
    match number {
        Some((head, digits)) if digits.parse::<u32>().is_ok() => stem.split_at(head.len()),
        _ => (stem, ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Prints each subject with its sidecars, as `subject <- sidecar (format)`.
    fn paired(names: &[&str]) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, role) in names.iter().zip(pair(names)) {
            if let Role::Subject(links) = role {
                let links = links.iter();
                lines.extend(
                    links.map(|l| format!("{name} <- {} ({:?})", names[l.sidecar], l.format)),
                );
            }
        }
        lines
    }

    fn describes(sidecar: &str, picture: &str) -> bool {
        pair(&[sidecar, picture])[0] == Role::Sidecar
    }

    #[test]
    fn a_sidecar_follows_the_whole_name_or_the_stem_in_any_case() {
        for sidecar in [
            "a.jpg.txt",
            "a.txt",
            "a.JPG.TXT",
            "a.tags.txt",
            "a.jpg.urls.txt",
            "A.Xmp",
        ] {
            assert!(describes(sidecar, "a.jpg"), "{sidecar}");
        }
        for sidecar in ["b.txt", "a.png.txt", "a.jpg.bak.txt", ".txt", "a(1).json"] {
            assert!(!describes(sidecar, "a.jpg"), "{sidecar}");
        }
        assert!(describes("e\u{301}.txt", "é.jpg"));
    }

    #[test]
    fn a_change_is_tied_to_the_files_that_share_its_sidecars() {
        let names = [
            "a-edited.jpg",
            "a-edited.txt",
            "a.jpg",
            "a.jpg.json",
            "b.jpg",
            "metadata.json",
        ];
        let tied = |changed| tied_to_changes(&names, |at| at == changed);
        assert_eq!(tied(1), [true, true, true, true, false, true]);
        assert_eq!(tied(4), [false, false, false, false, true, true]);
        assert_eq!(tied(5), [true; 6]);
    }

    #[test]
    fn the_closest_name_takes_the_sidecar() {
        assert_eq!(
            paired(&["A.png", "a.png", "a.png.txt"]),
            ["a.png <- a.png.txt (Tags)"]
        );
        assert_eq!(
            paired(&["a.jpg", "a.jpg.webp", "a.jpg.txt"]),
            ["a.jpg <- a.jpg.txt (Tags)"]
        );
        assert_eq!(paired(&["a.1.png", "a.txt"]), [""; 0]);
        assert_eq!(
            paired(&["a.jpg", "a.png", "a.txt"]),
            ["a.jpg <- a.txt (Tags)", "a.png <- a.txt (Tags)"]
        );
    }

    #[test]
    fn takeout_names_are_matched_when_numbered_or_cut() {
        let long = "Screenshot_20220207_102421_com.snapchat.androi";
        let holiday = "A long holiday in the hills with everybody_";
        for (sidecar, picture) in [
            ("a.jpg.supplemental-metadata.json", "a.jpg"),
            ("a.jpg.supplemental-metadata(2).json", "a(2).jpg"),
            ("a(2).jpg.supplemental-metadata.json", "a(2).jpg"),
            ("a.jpg(1).json", "a(1).jpg"),
            ("a.jpg.suppl.json", "a.jpg"),
            ("a.jpg..json", "a.jpg"),
            ("a.supplemental-metadata.json", "a.jpg"),
            (&format!("{long}.json"), &format!("{long}d.jpg")),
            (&format!("{long}(1).json"), &format!("{long}d(1).jpg")),
            (&format!("{holiday}.JP.json"), &format!("{holiday}.JPG")),
            (
                &format!("{holiday}.JP(1).json"),
                &format!("{holiday}(1).JPG"),
            ),
        ] {
            assert_eq!(
                paired(&[sidecar, picture]),
                [format!("{picture} <- {sidecar} (Json)")]
            );
        }
        assert!(!describes("a.jpg.supplemental-metadata(1).json", "a.jpg"));
        assert!(!describes("IMG_1.json", "IMG_12.jpg"));
    }

    #[test]
    fn edited_copies_and_live_videos_borrow_a_takeout_sidecar() {
        assert_eq!(
            paired(&[
                "a-edited.jpg",
                "a.HEIC",
                "a.HEIC.json",
                "a.MP4",
                "a-other.jpg"
            ]),
            [
                "a-edited.jpg <- a.HEIC.json (Takeout)",
                "a.HEIC <- a.HEIC.json (Json)",
                "a.MP4 <- a.HEIC.json (Takeout)",
            ]
        );
    }
}
