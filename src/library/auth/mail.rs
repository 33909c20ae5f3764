//! Sending one message by SMTP.

use std::{error::Error, time::Duration};

use lettre::{
    Message, SmtpTransport, Transport, message::header::ContentType,
    transport::smtp::authentication::Credentials,
};

use crate::{
    library::settings::{Smtp, SmtpSecurity},
    model::{Problem, Result, Subject},
};

pub struct Letter {
    pub to: String,
    pub subject: String,
    pub text: String,
}

pub fn send(smtp: &Smtp, letter: Letter) -> Result<()> {
    deliver(smtp, letter).map_err(|error| {
        let message = format!("The mail was not sent: {error}. Check [smtp] in config.toml.");
        Problem::Unavailable.of(Subject::Mail, message)
    })
}

fn deliver(smtp: &Smtp, letter: Letter) -> Result<(), Box<dyn Error>> {
    let message = Message::builder()
        .from(smtp.from.parse()?)
        .to(letter.to.parse()?)
        .subject(letter.subject)
        .header(ContentType::TEXT_PLAIN)
        .body(letter.text)?;
    let mut transport = match smtp.security {
        SmtpSecurity::Starttls => SmtpTransport::starttls_relay(&smtp.host)?,
        SmtpSecurity::Tls => SmtpTransport::relay(&smtp.host)?,
        SmtpSecurity::None => SmtpTransport::builder_dangerous(&smtp.host),
    };
    if let Some(port) = smtp.port {
        transport = transport.port(port);
    }
    if let Some(user) = smtp.user.clone() {
        let password = smtp.password.clone().unwrap_or_default();
        transport = transport.credentials(Credentials::new(user, password));
    }
    transport
        .timeout(Some(Duration::from_secs(20)))
        .build()
        .send(&message)?;
    Ok(())
}
