//! The routes of the downloader: queuing a URL, and the cookies and headers that go with it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    common::require_my_tags,
    parameters::{Hex, present},
    reply::Reply,
};
use crate::{
    download,
    library::{DestinationPage, HeaderEdit},
    model::{Approval, Cookie, Domain, Header, Permission, Result, Service, Spelling, Time},
};

#[derive(Deserialize)]
struct Order {
    url: String,
    destination_page_key: Option<Hex>,
    destination_page_name: Option<String>,
    show_destination_page: Option<bool>,
    service_keys_to_additional_tags: Option<BTreeMap<Hex, Vec<String>>>,
    filterable_tags: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Queued {
    human_result_text: String,
    normalised_url: String,
}

pub fn add_url(call: &mut Call) -> Result<Reply> {
    call.file_domain()?
        .require_among(&[Service::MyFiles, Service::AllMyFiles])?;
    let order: Order = call.input()?;
    let by_service = order.service_keys_to_additional_tags.unwrap_or_default();
    by_service.keys().try_for_each(require_my_tags)?;
    let tags = by_service
        .into_values()
        .chain(order.filterable_tags)
        .flatten();
    let tags = Vec::from_iter(tags.filter_map(|tag| Spelling::clean(&tag)));
    if !tags.is_empty() {
        call.key()?.require(Permission::Tags)?;
    }
    let delivery = DestinationPage {
        key: order
            .destination_page_key
            .and_then(|key| key.0.try_into().ok()),
        name: order.destination_page_name,
        focus: order.show_destination_page == Some(true),
    };
    let mut url = download::parse_url(&order.url)?;
    url.set_fragment(None);
    call.library()
        .queue_download(&call.actor, &url, &tags, &delivery)?;
    call.reply(&Queued {
        human_result_text: format!("\"{url}\" is queued. A popup will say how its download went."),
        normalised_url: url.into(),
    })
}

/// The name, value, domain, path and time of expiry. No value deletes the cookie.
type CookieRow<Seconds> = (String, Option<String>, String, String, Option<Seconds>);

#[derive(Serialize, Deserialize)]
struct Cookies<Seconds> {
    cookies: Vec<CookieRow<Seconds>>,
}

#[derive(Deserialize)]
struct Site {
    domain: String,
}

pub fn get_cookies(call: &mut Call) -> Result<Reply> {
    let site = Domain::of_host(&call.input::<Site>()?.domain)?.site();
    let mut cookies = call.library().cookies(&call.actor)?;
    cookies.retain(|cookie| site.covers(&cookie.domain.domain.to_string()));
    let row = |it: Cookie| {
        let expires = it.expires.map(|time| time.0 / 1_000_000);
        (
            it.name,
            Some(it.value),
            it.domain.to_string(),
            it.path,
            expires,
        )
    };
    call.reply(&Cookies {
        cookies: cookies.into_iter().map(row).collect(),
    })
}

pub fn set_cookies(call: &mut Call) -> Result<Reply> {
    let cookie = |(name, value, domain, path, expires): CookieRow<f64>| {
        // Browsers export times with fractions, and 0 for a cookie that has no end.
        let expires = expires
            .filter(|&seconds| seconds != 0.0)
            .map(|seconds| Time::from_seconds(seconds as i64));
        let (value, expires) =
            value.map_or((String::new(), Some(Time(0))), |value| (value, expires));
        Ok(Cookie {
            domain: domain.parse()?,
            path: if path.is_empty() { "/".into() } else { path },
            name,
            value,
            expires,
        })
    };
    let Cookies { cookies } = call.input()?;
    let cookies = cookies
        .into_iter()
        .map(cookie)
        .collect::<Result<Vec<_>>>()?;
    call.library().set_cookies(&call.actor, &cookies)?;
    Ok(Reply::Empty)
}

#[derive(Serialize)]
struct Headers {
    network_context: Context,
    headers: BTreeMap<String, Shown>,
}

#[derive(Serialize)]
struct Context {
    /// 0 is every domain, and 2 is one.
    #[serde(rename = "type")]
    type_number: u8,
    data: Option<String>,
}

#[derive(Serialize)]
struct Shown {
    value: String,
    approved: Approval,
    reason: String,
}

fn domain(call: &mut Call) -> Result<Option<Domain>> {
    let domain = call.parameters.take_one::<String>("domain")?;
    domain.as_deref().map(str::parse).transpose()
}

pub fn get_headers(call: &mut Call) -> Result<Reply> {
    let domain = domain(call)?;
    call.no_input()?;
    let all = [Header::usual_agent()]
        .into_iter()
        .chain(call.library().headers(&call.actor)?);
    let own = all
        .filter(|it| it.domain == domain)
        .map(|it| (it.name.to_ascii_lowercase(), it));
    let shown = |it: Header| {
        (
            it.name,
            Shown {
                value: it.value,
                approved: it.approval,
                reason: it.reason,
            },
        )
    };
    call.reply(&Headers {
        headers: BTreeMap::from_iter(own).into_values().map(shown).collect(),
        network_context: Context {
            type_number: if domain.is_some() { 2 } else { 0 },
            data: domain.as_ref().map(Domain::to_string),
        },
    })
}

#[derive(Deserialize)]
struct HeaderChanges {
    headers: BTreeMap<String, Change>,
}

#[derive(Deserialize)]
struct Change {
    #[serde(default, deserialize_with = "present")]
    value: Option<Option<String>>,
    approved: Option<Approval>,
    reason: Option<String>,
}

pub fn set_headers(call: &mut Call) -> Result<Reply> {
    let domain = domain(call)?;
    let HeaderChanges { headers } = call.input()?;
    let edit = |(
        name,
        Change {
            value,
            approved,
            reason,
        },
    )| HeaderEdit {
        name,
        value,
        approval: approved,
        reason,
    };
    let edits = headers.into_iter().map(edit).collect();
    call.library()
        .edit_headers(&call.actor, domain.as_ref(), edits)?;
    Ok(Reply::Empty)
}

#[derive(Deserialize)]
struct Agent {
    #[serde(rename = "user-agent")]
    name: String,
}

/// An empty one brings back the usual one.
pub fn set_user_agent(call: &mut Call) -> Result<Reply> {
    let Agent { name } = call.input()?;
    let edit = HeaderEdit {
        name: Header::usual_agent().name,
        value: Some(Some(name).filter(|it| !it.is_empty())),
        approval: Some(Approval::Approved),
        reason: None,
    };
    call.library().edit_headers(&call.actor, None, vec![edit])?;
    Ok(Reply::Empty)
}
