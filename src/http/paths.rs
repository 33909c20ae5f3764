//! Tidying a request's path before it is routed.

use std::str::FromStr;

use axum::http::Uri;

/// The path under which a reverse proxy shows the site: empty, or like `/booru`.
#[derive(Clone, Debug, Default)]
pub struct BasePath(String);

impl FromStr for BasePath {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte);
        let mut path = String::new();
        for segment in text.split('/').filter(|segment| !segment.is_empty()) {
            if !segment.bytes().all(is_plain) || segment.bytes().all(|byte| byte == b'.') {
                return Err("use letters, digits and - . _ ~ between the slashes, as in /booru");
            }
            path.extend(["/", segment]);
        }
        Ok(Self(path))
    }
}

impl BasePath {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Takes off the base path, which a proxy may or may not have done, and any final slash.
    pub(super) fn normalize(&self, uri: &mut Uri) {
        let path = uri.path();
        let inner = path
            .strip_prefix(&self.0)
            .filter(|rest| rest.is_empty() || rest.starts_with('/'));
        let tidy = format!("/{}", inner.unwrap_or(path).trim_matches('/'));
        if tidy != path {
            let query = uri
                .query()
                .map(|query| format!("?{query}"))
                .unwrap_or_default();
            if let Ok(tidy) = (tidy + &query).parse() {
                *uri = tidy;
            }
        }
    }
}
