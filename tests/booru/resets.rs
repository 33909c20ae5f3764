//! Password resets, against an SMTP listener on loopback.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::json;

use crate::support::{Client, Server, Site};

/// The port, and each message with the commands that brought it.
fn smtp_listener() -> (u16, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let (sender, messages) = mpsc::channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            stream.write_all(b"220 test\r\n").unwrap();
            let (mut heard, mut in_data) = (String::new(), false);
            for line in BufReader::new(stream.try_clone().unwrap())
                .lines()
                .map_while(Result::ok)
            {
                heard += &format!("{line}\n");
                let answer = match line.as_str() {
                    "." => {
                        in_data = false;
                        // Long lines come folded, as quoted-printable.
                        sender.send(heard.replace("=\n", "")).ok();
                        "250 sent"
                    }
                    _ if in_data => continue,
                    "DATA" => {
                        in_data = true;
                        "354 go on"
                    }
                    "QUIT" => "221 bye",
                    _ => "250 ok",
                };
                write!(stream, "{answer}\r\n").ok();
            }
        }
    });
    (port, messages)
}

fn start(flags: &[&str]) -> (Site, Server, Receiver<String>) {
    let (port, messages) = smtp_listener();
    let (site, server) = start_with_mail_at(port, flags);
    (site, server, messages)
}

fn start_with_mail_at(port: u16, flags: &[&str]) -> (Site, Server) {
    let site = Site::with_config(&format!(
        "url = 'https://booru.example/x/'\n\
         [smtp]\nhost = '127.0.0.1'\nport = {port}\nsecurity = 'none'\nfrom = 'booru@example.com'"
    ));
    site.add_user("admin", "administrator");
    site.add_user("mute", "regular");
    let server = site.serve(flags);
    server
        .api()
        .as_user("admin")
        .edit("/user/admin", json!({"email": "admin@example.com"}))
        .ok();
    (site, server)
}

fn ask(visitor: &Client, who: &str, messages: &Receiver<String>) -> String {
    assert_eq!(
        visitor.get(&format!("/password-reset/{who}")).ok(),
        json!({})
    );
    let message = messages.recv_timeout(Duration::from_secs(60)).unwrap();
    assert!(message.contains("RCPT TO:<admin@example.com>"), "{message}");
    let (_, rest) = message
        .split_once("https://booru.example/x/password-reset/admin:")
        .unwrap();
    rest.lines().next().unwrap().to_owned()
}

#[test]
fn the_mailed_token_gives_a_new_password_once() {
    let (_site, server, messages) = start(&["--public"]);
    let visitor = server.api();
    assert_eq!(visitor.get("/info").ok()["config"]["canSendMails"], true);
    let outdated = ask(&visitor, "admin", &messages);
    let token = ask(&visitor, "ADMIN@example.com", &messages);
    let finish = |who: &str, token: &str| {
        visitor.post(&format!("/password-reset/{who}"), json!({"token": token}))
    };
    finish("admin", &outdated).refused(400, "ValidationError");
    finish("mute", &token).refused(400, "ValidationError");
    visitor.as_user("admin").get("/users").ok();

    let password = finish("admin", &token).ok()["password"].take();
    visitor
        .with_credentials("Basic", "admin", password.as_str().unwrap())
        .get("/users")
        .ok();
    visitor
        .as_user("admin")
        .get("/users")
        .refused(403, "AuthError");
    finish("admin", &token).refused(400, "ValidationError");
    assert!(!server.log().contains(&token));
}

#[test]
fn a_token_expires() {
    let (site, server, messages) = start(&["--public"]);
    let token = ask(&server.api(), "admin", &messages);
    let db = rusqlite::Connection::open(site.data().join("library.db")).unwrap();
    db.execute(
        "UPDATE password_reset SET expires = expires - 3601000000",
        [],
    )
    .unwrap();
    let refusal = server
        .api()
        .post("/password-reset/admin", json!({"token": token}));
    assert!(refusal.refused(400, "ValidationError").contains("expired"));
}

#[test]
fn only_a_public_library_says_which_users_exist() {
    let (_site, server, _) = start(&["--public"]);
    server
        .api()
        .get("/password-reset/absent")
        .refused(404, "UserNotFoundError");
    server
        .root()
        .at("/oxibooru/api")
        .get("/password-reset/mute")
        .refused(422, "NoEmail");

    let (_site, server, messages) = start(&[]);
    for name in ["absent", "mute"] {
        assert_eq!(
            server.api().get(&format!("/password-reset/{name}")).ok(),
            json!({})
        );
        server
            .api()
            .post(&format!("/password-reset/{name}"), json!({"token": "x"}))
            .refused(400, "ValidationError");
    }
    assert!(messages.try_recv().is_err());
    ask(&server.api(), "admin", &messages);
}

#[test]
fn a_mailbox_gets_five_resets_an_hour_and_the_last_link_stays_good() {
    for (flags, status) in [(&["--public"][..], 429), (&[], 200)] {
        let (_site, server, messages) = start(flags);
        let visitor = server.api();
        let [.., token] = [(); 5].map(|()| ask(&visitor, "admin", &messages));
        let sixth = visitor.get("/password-reset/admin@example.com");
        assert_eq!(sixth.status, status, "{sixth:?}");
        visitor
            .post("/password-reset/admin", json!({"token": token}))
            .ok();
        assert!(messages.try_recv().is_err());
    }
}

#[test]
fn without_smtp_settings_the_route_names_the_other_way() {
    let site = Site::new();
    let (server, _) = site.serve_with_admin();
    let refusal = server
        .api()
        .get("/password-reset/admin")
        .refused(400, "ValidationError");
    assert!(refusal.contains("pocketbooru user password"), "{refusal}");
}

#[test]
fn only_an_administrator_is_shown_the_mail_servers_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for stream in listener.incoming() {
            stream.unwrap().write_all(b"554 relay-7 is closed\r\n").ok();
        }
    });
    let (_site, server) = start_with_mail_at(port, &["--public"]);
    let ask = |client: &Client| client.get("/password-reset/admin").text();
    let told = ask(&server.api());
    assert!(
        told.contains("could not be sent") && !told.contains("relay-7"),
        "{told}"
    );
    assert!(server.log().contains("relay-7"));
    assert!(ask(&server.api().as_user("admin")).contains("relay-7"));
}
