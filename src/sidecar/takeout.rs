//! The JSON that Google Takeout writes beside each photograph, and in each album.

use std::path::Path;

use jiff::Timestamp;
use serde_json::Value;

use super::{
    filled,
    json::{number, parse, strings_at},
    pairing::{split_extension, split_number},
    tag, tag_in,
};
use crate::model::{Annotations, DateSource, Extra, PoolName, Taken, fold, underscored};

/// In bytes. It is read for each picture in the folder, and a larger file is something else.
pub const LARGEST_ALBUM: u64 = 256 << 10;
/// What an album's file is called in each language, less `.json`. These lists are in lower case.
const ALBUM_FILES: &[&str] = &[
    "metadata",
    "metadaten",
    "métadonnées",
    "metadatos",
    "metadades",
    "metadati",
    "metadados",
    "metadane",
    "metadáta",
    "metaadatok",
    "metatiedot",
    "metagegevens",
    "meta veri",
    "метаданные",
    "метадані",
    "μεταδεδομένα",
    "メタデータ",
    "메타데이터",
    "元数据",
    "中繼資料",
];
const ALBUM_FIELDS: &[&str] = &[
    "title",
    "description",
    "access",
    "date",
    "location",
    "geoData",
    "enrichments",
    "sharedAlbumComments",
];
const TRASH_FOLDERS: &[&str] = &[
    "trash",
    "bin",
    "papierkorb",
    "corbeille",
    "papelera",
    "cestino",
    "lixeira",
    "lixo",
    "prullenbak",
    "kosz",
    "koš",
    "papperskorg",
    "papirkurv",
    "roskakori",
    "корзина",
    "кошик",
    "ゴミ箱",
    "휴지통",
    "回收站",
    "垃圾桶",
];

pub fn is_takeout(json: &Value) -> bool {
    json.get("photoTakenTime").is_some() || json.pointer("/creationTime/timestamp").is_some()
}

pub fn annotations(json: &Value) -> Annotations {
    let people = strings_at(json, "/people").filter_map(|name| tag_in("person", &name));
    let tags = strings_at(json, "/tags").filter_map(|name| tag(&name));
    // Zero is Takeout's way to say that it does not know.
    let seconds = strings_at(json, "/photoTakenTime/timestamp")
        .find_map(|seconds| seconds.trim().parse().ok())
        .filter(|&seconds| seconds != 0);
    let instant = seconds.and_then(|it| Timestamp::from_second(it).ok());
    let taken = instant.into_iter().flat_map(|instant| {
        let exact = Taken::without_zone(instant.into(), DateSource::Takeout);
        // The guess ranks lowest, so that any clock in the file or its name comes first.
        let guess = offset_by_longitude(json).map(|offset| Taken {
            offset: Some(offset),
            source: DateSource::Longitude,
            ..exact
        });
        [exact].into_iter().chain(guess)
    });
    Annotations {
        tags: people.chain(tags).collect(),
        description: strings_at(json, "/description").find_map(|text| filled(&text)),
        taken: Vec::from_iter(taken),
        extras: Vec::from_iter((json["favorited"] == true).then_some(Extra::Favorite)),
        ..Annotations::default()
    }
}

/// The time by the sun, in whole hours, which is seldom more than two from the clock's.
fn offset_by_longitude(json: &Value) -> Option<i32> {
    let longitude = |field: &&str| number(&json[field]["longitude"]).filter(|it| *it != 0.0);
    let degrees = ["geoData", "geoDataExif"].iter().find_map(longitude)?;
    (degrees.abs() <= 180.0).then(|| (degrees / 15.0).round() as i32 * 3600)
}

/// Whether a sidecar's title, the name before any cutting, fits the file's name.
pub fn is_about(json: &Value, subject: &str) -> bool {
    let stem = fold(split_number(split_extension(subject).0).0);
    strings_at(json, "/title").any(|title| fold(&title).starts_with(&stem))
}

pub fn is_named_as_album(name: &str) -> bool {
    let (stem, ending) = split_extension(name);
    ending.eq_ignore_ascii_case(".json") && is_among(ALBUM_FILES, split_number(stem).0)
}

/// The album that a folder's file describes. The folders of years and of days are none.
pub fn album(bytes: &[u8], is_among_takeout: bool) -> Result<Option<PoolName>, String> {
    if bytes.len() as u64 > LARGEST_ALBUM {
        return Ok(None);
    }
    let json = parse(&super::encoding::decode(bytes).ok_or("is not text")?.text)?;
    let album = json.get("albumData").unwrap_or(&json);
    let mut fields = album.as_object().into_iter().flat_map(|it| it.keys());
    let is_album = is_among_takeout
        || album.pointer("/date/timestamp").is_some()
        || fields.all(|it| ALBUM_FIELDS.contains(&it.as_str()));
    let title = album["title"]
        .as_str()
        .filter(|_| is_album)
        .unwrap_or_default();
    let is_year = title
        .strip_prefix("Photos from ")
        .is_some_and(|it| it.parse::<u16>().is_ok());
    let is_day = title.len() == 10 && title.parse::<jiff::civil::Date>().is_ok();
    let name = underscored(title);
    Ok(name.parse().ok().filter(|_| !is_year && !is_day))
}

/// Whether a folder is the trash of Google Photos, by its name, and by its parent's unless the
/// file in it is known to be Takeout's.
pub fn is_trash(folder: &Path, is_from_takeout: bool) -> bool {
    let mut names = folder.iter().rev().map(|it| it.to_string_lossy());
    let is_google_photos = |name: &str| {
        let name = fold(name);
        name.starts_with("google")
            && ["photo", "foto", "фото", "フォト"]
                .iter()
                .any(|it| name.contains(it))
    };
    names.next().is_some_and(|it| is_among(TRASH_FOLDERS, &it))
        && (is_from_takeout || names.next().is_some_and(|it| is_google_photos(&it)))
}

fn is_among(names: &[&str], name: &str) -> bool {
    names.contains(&fold(name).as_str())
}
