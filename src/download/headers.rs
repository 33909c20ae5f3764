//! How a download presents itself to each host: the user's cookies and headers.

use std::collections::BTreeMap;

use url::Url;

use crate::{
    library::Library,
    model::{Actor, Approval, Cookie, Header, Result},
};

pub struct RequestHeaders {
    cookies: Vec<Cookie>,
    /// Those for narrower domains come later.
    headers: Vec<Header>,
}

impl RequestHeaders {
    /// `fallback` is a header that any stored one of its name replaces.
    pub fn of(library: &Library, actor: &Actor, fallback: Option<Header>) -> Result<Self> {
        let headers = fallback.into_iter().chain(library.headers(actor)?);
        Ok(Self {
            cookies: library.cookies(actor)?,
            headers: headers
                .filter(|it| it.approval == Approval::Approved)
                .collect(),
        })
    }

    /// The stored headers for a URL's host, by their names in lower case.
    pub fn headers(&self, url: &Url) -> BTreeMap<String, &Header> {
        let host = url.host_str().unwrap_or_default();
        let fitting = self
            .headers
            .iter()
            .filter(|it| it.domain.as_ref().is_none_or(|domain| domain.covers(host)));
        fitting
            .map(|it| (it.name.to_ascii_lowercase(), it))
            .collect()
    }

    /// Those for a program that sends them to every host that a page leads to: none is a login.
    pub fn for_any_host(&self, url: &Url) -> Vec<&Header> {
        let mut headers = self.headers(url);
        headers.retain(|name, header| {
            !["authorization", "cookie"].contains(&name.as_str())
                && **header != Header::usual_agent()
        });
        headers.into_values().collect()
    }

    /// Every header for one request.
    pub fn request_headers(&self, url: &Url) -> BTreeMap<String, String> {
        // Many image hosts serve only requests that seem to come from their own pages.
        let referer = format!("{}/", url.origin().ascii_serialization());
        let mut headers = BTreeMap::from([("referer".to_owned(), referer)]);
        headers.extend(
            self.headers(url)
                .into_iter()
                .map(|(name, it)| (name, it.value.clone())),
        );
        let cookies = self.cookies.iter().filter(|cookie| cookie.goes_to(url));
        let cookies = cookies.map(|it| format!("{}={}", it.name, it.value));
        let cookies = Vec::from_iter(headers.remove("cookie").into_iter().chain(cookies));
        headers.extend((!cookies.is_empty()).then(|| ("cookie".to_owned(), cookies.join("; "))));
        headers
    }

    /// The cookies in Netscape's format, from which a program picks for each host. `None` if none.
    pub fn cookie_file(&self) -> Option<String> {
        let line = |Cookie {
                        domain,
                        path,
                        name,
                        value,
                        expires,
                    }: &Cookie| {
            let subdomains = if domain.with_subdomains {
                "TRUE"
            } else {
                "FALSE"
            };
            let expires = expires.map_or(0, |time| time.timestamp().as_second());
            format!("{domain}\t{subdomains}\t{path}\tFALSE\t{expires}\t{name}\t{value}\n")
        };
        let lines: String = self.cookies.iter().map(line).collect();
        (!lines.is_empty()).then(|| format!("# Netscape HTTP Cookie File\n{lines}"))
    }
}
