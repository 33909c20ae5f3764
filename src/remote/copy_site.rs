//! The server of a sync that runs by itself, with the credentials that were stored for it.

use super::{Connection, Login, parse_address, sign_in_to_site};
use crate::model::{CopySite, Problem, Result, Subject};

/// It takes only a token: a password would be kept in the library, and in every backup.
pub fn sign_in_to_copy(site: &CopySite) -> Result<Connection> {
    let refuse = |remedy: &str| {
        let message = format!("To sync with a server, {remedy}.");
        Problem::Invalid.of(Subject::Request, message)
    };
    let address = parse_address(&site.url).map_err(refuse)?;
    if site.user.is_empty() || !site.token.split('-').map(str::len).eq([8, 4, 4, 4, 12]) {
        return Err(refuse(
            "give the name of an administrator there, and a token from their account's page",
        ));
    }
    let (name, secret) = (site.user.clone(), site.token.clone());
    sign_in_to_site(&address, || Ok(Login::User { name, secret }))
}
