//! The metadata blocks that many formats share: EXIF, XMP and IPTC.

mod ifd;
mod shot;
mod text;

pub use ifd::{Directory, Entry};
pub use text::TextKind;

use jiff::civil::DateTime;

use super::{Embedded, fault::Outcome, source::Region};
use crate::model::{DateSource, Orientation, Shot, Taken};

/// Among Photoshop's resources.
const IPTC: u16 = 0x0404;
const ORIENTATION: u16 = 274;
const EXIF_DIRECTORY: u16 = 34665;
/// When the shutter was pressed, then when the picture was scanned, each with its time zone's tag.
/// The main directory's date is left out: editors set it to the day of the edit.
const DATES: [(u16, u16, DateSource); 2] = [
    (36867, 36881, DateSource::Camera),
    (36868, 36882, DateSource::Digitised),
];

/// What a file says beside its pixels. Whatever part is broken is left out.
#[derive(Default)]
pub struct Metadata {
    pub has_exif: bool,
    pub has_icc_profile: bool,
    pub has_text: bool,
    pub has_software: bool,
    /// As EXIF gives it. Formats that have a field of their own for this ignore it.
    pub orientation: Orientation,
    pub taken: Option<Taken>,
    pub shot: Shot,
    pub embedded: Embedded,
}

impl Metadata {
    /// For a file that says nothing but the time on its camera's clock.
    pub fn taken_at(clock: Option<DateTime>, source: DateSource) -> Self {
        let clock = clock.filter(|it| it.year() > 1970);
        Self {
            taken: clock.and_then(|it| Taken::parse(&it.to_string(), source)),
            ..Self::default()
        }
    }

    /// Takes in an EXIF block, which has the structure of a TIFF file. The first one counts.
    pub fn add_exif(&mut self, block: Region) {
        let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        if let (false, Ok(main)) = (self.has_exif, Directory::first(block)) {
            self.add_directory(&main);
            self.has_exif = true;
        }
    }

    /// Takes in the EXIF fields of a TIFF directory.
    pub fn add_directory(&mut self, main: &Directory) {
        let number = main
            .number(ORIENTATION)
            .and_then(|number| number.checked_sub(1));
        let known = number.and_then(|index| Orientation::ALL.get(index as usize));
        self.orientation = known.copied().unwrap_or_default();
        let exif = main.child(EXIF_DIRECTORY);
        self.add_exif_texts(main, exif.as_ref());
        self.add_camera(main);
        if let Some(exif) = exif {
            self.add_exif_directory(&exif);
        }
    }

    /// Takes note of a comment such as `Created with GIMP`.
    pub fn note_software(&mut self, comment: Region) {
        let verbs = ["Created", "Converted", "Cropped", "Compressed", "Edited"];
        let starts = |verb: &&str| comment.starts_with(format!("{verb} with ").as_bytes());
        self.has_software |= verbs.iter().any(starts);
    }

    /// Takes in the directory of the fields that are EXIF's own.
    pub fn add_exif_directory(&mut self, exif: &Directory) {
        self.has_exif = true;
        self.add_optics(exif);
        let date = |(date, zone, source)| {
            parse_date(&exif.text(date)?, exif.text(zone).as_deref(), source)
        };
        self.taken = DATES.into_iter().find_map(date);
    }

    pub fn add_xmp(&mut self, packet: Region) {
        self.embedded.xmp = self.embedded.xmp.take().or_else(|| copy(packet));
    }

    /// Takes in IPTC records, bare or among Photoshop's resources.
    pub fn add_iptc(&mut self, block: Region) {
        let block = block.strip_prefix(b"Photoshop 3.0\0").unwrap_or(block);
        let records = match block.starts_with(b"8BIM") {
            true => photoshop_resource(block, IPTC).ok().flatten(),
            false => Some(block),
        };
        self.embedded.iptc = self.embedded.iptc.take().or_else(|| copy(records?));
    }
}

fn copy(block: Region) -> Option<Vec<u8>> {
    block
        .load()
        .ok()
        .filter(|bytes| !bytes.is_empty())
        .map(Vec::from)
}

pub fn photoshop_resource(mut resources: Region, id: u16) -> Outcome<Option<Region>> {
    while resources.starts_with(b"8BIM") {
        let name_len = (u64::from(resources.u8(6)?) + 1).next_multiple_of(2);
        let len = u64::from(resources.u32(6 + name_len)?);
        let body = resources.skip(10 + name_len);
        if resources.u16(4)? == id {
            return Ok(Some(body.take(len)));
        }
        resources = body.skip(len.next_multiple_of(2));
    }
    Ok(None)
}

/// Reads `2008:05:30 15:56:01` with an offset such as `+09:00`.
fn parse_date(date: &str, offset: Option<&str>, source: DateSource) -> Option<Taken> {
    let mut fields = date
        .split(|c: char| !c.is_ascii_digit())
        .filter(|field| !field.is_empty());
    let year = fields.next()?.parse().ok().filter(|year| *year > 1800)?;
    let [month, day, hour, minute, second] = std::array::from_fn(|_| {
        fields
            .next()
            .and_then(|field| field.parse().ok())
            .unwrap_or(0)
    });
    let clock = DateTime::new(year, month, day, hour, minute, second, 0).ok()?;
    let read = |offset: &str| Taken::parse(&format!("{clock}{offset}"), source);
    offset.and_then(read).or_else(|| read(""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_as_cameras_write_them() {
        for (date, offset, time) in [
            ("2008:05:30 15:56:01", None, Some("2008-05-30T15:56:01Z")),
            (
                "2008:05:30 15:56:01",
                Some("-03:30"),
                Some("2008-05-30T15:56:01-03:30"),
            ),
            ("2008-05-30", Some("   :"), Some("2008-05-30T00:00:00Z")),
            ("0000:00:00 00:00:00", None, None),
            ("    :  :     :  :", None, None),
            ("2008:13:40 15:56:01", None, None),
        ] {
            assert_eq!(
                parse_date(date, offset, DateSource::Camera).map(|it| it.to_string()),
                time.map(str::to_owned),
                "{date}"
            );
        }
    }
}
