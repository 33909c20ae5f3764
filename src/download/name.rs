//! What a downloaded file is called.

use std::sync::LazyLock;

use encoding_rs::{Encoding, UTF_8};
use percent_encoding::percent_decode;
use regex::bytes::Regex;
use ureq::http::{HeaderMap, header};
use url::Url;

use crate::{model::FileName, sidecar::decode_name};

/// A parameter of a header: its name, and its value in quotes or bare.
static PARAMETER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?-u)([\w*-]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))"#)
        .expect("the pattern is fixed")
});

/// The name that the server gives, or else the end of the address that was asked for or of the one
/// that answered, whichever looks like a file's.
pub fn of_download(headers: &HeaderMap, urls: [&Url; 2]) -> Option<FileName> {
    let disposition = headers.get(header::CONTENT_DISPOSITION);
    let given = disposition.and_then(|value| in_disposition(value.as_bytes()));
    given.and_then(|it| FileName::from_header(&it)).or_else(|| {
        let names = Vec::from_iter(urls.into_iter().filter_map(in_url));
        let likely = names.iter().find(|it| it.format().is_some());
        likely.or(names.first()).cloned()
    })
}

fn in_url(url: &Url) -> Option<FileName> {
    let last = url.path_segments()?.next_back()?;
    FileName::from_parts([decode_name(&unescaped(last.as_bytes()))])
}

/// `filename*`, which names its encoding, wins over `filename`.
fn in_disposition(value: &[u8]) -> Option<String> {
    let parameter = |name: &str| {
        let mut all = PARAMETER.captures_iter(value);
        let found = all.find(|it| it[1].eq_ignore_ascii_case(name.as_bytes()))?;
        Some(found.get(2).or(found.get(3))?.as_bytes().trim_ascii())
    };
    let encoded = parameter("filename*").and_then(|text| {
        let mut parts = text.splitn(3, |&byte| byte == b'\'');
        let encoding = Encoding::for_label(parts.next()?).unwrap_or(UTF_8);
        Some(encoding.decode(&unescaped(parts.nth(1)?)).0.into_owned())
    });
    encoded.or_else(|| Some(decode_name(&unescaped(parameter("filename")?)).replace("\\\"", "\"")))
}

fn unescaped(bytes: &[u8]) -> Vec<u8> {
    percent_decode(bytes).collect()
}
