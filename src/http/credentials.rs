//! Reading a user's credentials from the `Authorization` header.

use axum::http::{HeaderMap, header};
use base64::{
    Engine,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};

use crate::{
    library::Credentials,
    model::{Problem, Result, Subject},
};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// `None` is a visitor.
pub fn from_headers(headers: &HeaderMap) -> Result<Option<Credentials>> {
    let Some(value) = headers
        .get(header::AUTHORIZATION)
        .filter(|value| !value.is_empty())
    else {
        return Ok(None);
    };
    let credentials = value.to_str().ok().and_then(parse).ok_or_else(|| {
        let message = "The Authorization header cannot be read. Send `Basic` and name:password, \
            or `Token` and name:token, in Base64.";
        Problem::Invalid.of(Subject::Token, message)
    })?;
    // Some apps send an empty login while they are signed out.
    let (Credentials::Password { user, .. } | Credentials::Token { user, .. }) = &credentials;
    Ok((!user.is_empty()).then_some(credentials))
}

fn parse(header: &str) -> Option<Credentials> {
    let (scheme, encoded) = header.split_once(' ')?;
    // Most clients send UTF-8, and Python's send Latin-1.
    let text = String::from_utf8(BASE64.decode(encoded.trim()).ok()?)
        .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    let (user, secret) = text.split_once(':')?;
    let (user, secret) = (user.to_owned(), secret.to_owned());
    match scheme.to_ascii_lowercase().as_str() {
        "basic" => Some(Credentials::Password {
            user,
            password: secret,
        }),
        "token" => Some(Credentials::Token {
            user,
            token: secret,
        }),
        _ => None,
    }
}
