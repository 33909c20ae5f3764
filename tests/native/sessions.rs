use serde_json::{Value, json};

use crate::support::{Client, PASSWORD, Server, Site};

pub fn sign_in(server: &Server, name: &str) -> Client {
    let native = server.root().at("/native");
    let reply = native.post("/session", json!({"name": name, "password": PASSWORD}));
    with_token(&native, &reply.ok())
}

fn with_token(client: &Client, reply: &Value) -> Client {
    let text = |field: &str| reply[field].as_str().unwrap();
    client.with_credentials("Token", text("name"), text("token"))
}

fn can(client: &Client, privilege: &str) -> bool {
    let session = client.get("/session").ok();
    session["privileges"]
        .as_array()
        .unwrap()
        .contains(&json!(privilege))
}

#[test]
fn the_printed_link_makes_the_first_administrator_once() {
    let site = Site::new();
    let server = site.serve(&[]);
    let native = server.root().at("/native");
    assert_eq!(native.get("/session").ok()["needsSetup"], true);
    let log = server.log();
    let token = log.split_once("/setup#").unwrap().1.lines().next().unwrap();
    let set_up = |token, name| {
        native.post(
            "/setup",
            json!({"token": token, "name": name, "password": PASSWORD}),
        )
    };
    set_up("guess", "eve").refused(403, "AuthError");
    let session = with_token(&native, &set_up(token, "Mira").ok())
        .get("/session")
        .ok();
    assert_eq!(session["user"]["name"], "Mira");
    assert_eq!(session["user"]["rank"], "administrator");
    assert_eq!(session["needsSetup"], false);
    assert_eq!(native.fetch(&session["user"]["avatarUrl"]).status, 200);
    set_up(token, "eve").refused(403, "AuthError");
}

#[test]
fn even_the_lowest_rank_signs_in_and_out() {
    let site = Site::new();
    site.add_user("Guest", "restricted");
    let server = site.serve(&[]);
    let (here, elsewhere) = (sign_in(&server, "guest"), sign_in(&server, "GUEST"));
    assert_eq!(here.get("/session").ok()["user"]["name"], "Guest");
    assert!(can(&here, "posts:list") && !can(&here, "posts:edit:tags"));
    here.delete("/session", json!({})).ok();
    assert_eq!(here.get("/session").ok()["user"], Value::Null);
    here.get("/posts").refused(403, "AuthError");
    elsewhere.get("/posts").ok();
}

#[test]
fn bad_credentials_make_a_visitor_who_can_sign_in_again() {
    let site = Site::new();
    site.add_user("mira", "regular");
    let server = site.serve(&[]);
    let native = server.root().at("/native");
    for stale in [
        native.with_credentials("Token", "mira", "withdrawn"),
        native.with_header("Authorization", "nonsense"),
    ] {
        let session = stale.get("/session").ok();
        assert_eq!(session["user"], Value::Null);
        assert_eq!(session["privileges"], json!([]));
        let attempt =
            |password| stale.post("/session", json!({"name": "mira", "password": password}));
        attempt("wrong").refused(403, "AuthError");
        attempt(PASSWORD).ok();
    }
}

#[test]
fn a_visitor_is_offered_nothing_that_needs_a_user() {
    let site = Site::with_config("[privileges]\n\"posts:favorite\" = \"anonymous\"");
    let server = site.serve(&["--public"]);
    let visitor = server.root().at("/native");
    assert!(can(&visitor, "posts:list") && can(&visitor, "users:create:self"));
    assert!(!can(&visitor, "posts:favorite"));
}

#[test]
fn a_read_only_library_lets_users_in_and_offers_only_reading() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    site.add_user("other", "regular");
    let server = site.serve(&["--read-only"]);
    let native = server.root().at("/native");
    let mut reply = native
        .post("/session", json!({"name": "admin", "password": PASSWORD}))
        .ok();
    let admin = with_token(&native, &reply);
    assert_eq!(admin.get("/session").ok()["readOnly"], true);
    assert!(can(&admin, "posts:view") && can(&admin, "snapshots:list"));
    assert!(!can(&admin, "posts:edit:tags") && can(&admin, "posts:reverse_search"));
    admin.at("/api").get("/posts").ok();
    admin.post("/markdown", json!({"texts": ["hello"]})).ok();

    reply["name"] = json!("other");
    with_token(&native, &reply)
        .get("/posts")
        .refused(403, "AuthError");
    admin.delete("/session", json!({})).ok();
    admin.get("/posts").refused(403, "AuthError");
}
