use std::fs;

use serde_json::json;

use crate::{
    app::{ACCESS_KEY, App, Hydrus},
    support::{Site, png},
};

const SESSION_KEY: &str = "Hydrus-Client-API-Session-Key";

#[test]
fn a_key_counts_in_the_header_the_query_or_the_body() {
    let app = App::start();
    let (visitor, hash) = (app.server.root(), app.add(&png(1), &[]));
    visitor.get("/verify_access_key").fails(401, ACCESS_KEY);
    let query = format!("{ACCESS_KEY}={}", app.key.to_uppercase());
    assert_eq!(
        visitor.get(&format!("/verify_access_key?{query}")).ok()["name"],
        "all"
    );
    let archive = "/add_files/archive_files";
    visitor
        .post(archive, json!({"hash": hash, ACCESS_KEY: app.key}))
        .ok();
    visitor
        .post(archive, json!({"hash": hash, ACCESS_KEY: "ab"}))
        .fails(403, "unknown");
    let upload = visitor.send(
        "POST",
        &format!("/add_files/add_file?{query}"),
        "image/png",
        &png(2),
    );
    assert_eq!(upload.ok()["status"], 1);
    app.booru
        .at("")
        .get("/verify_access_key")
        .fails(401, "no key");
}

#[test]
fn keys_are_listed_and_removed_on_the_command_line_while_serving() {
    let app = App::start();
    let phone = app.key(
        "My phone",
        &["--permissions", "3,2", "--block-tag", "Private"],
    );
    assert!(phone.key.len() == 64 && hex::decode(&phone.key).is_ok());
    let verified = phone.client.get("/verify_access_key").ok();
    assert_eq!(verified["basic_permissions"], json!([2, 3]));
    assert_eq!(verified["permits_everything"], false);
    let listed = app.site.run(&["key", "list"]).ok();
    let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    assert_eq!(
        Vec::from_iter(listed.lines().map(words)),
        [
            "all admin everything",
            "My phone admin edit tags, search for and fetch files; searches for any tag but private"
        ]
    );
    let run = |arguments: &[&str]| app.site.run(&[&["key"], arguments].concat());
    run(&["add", "my PHONE"]).fails(1, "Choose another name");
    run(&["add", "x", "--user", "nobody"]).fails(1, "There is no user");
    run(&["add", "x", "--permissions", "14"]).fails(2, "from 0 to 13");
    run(&["remove", "my phone"]).ok();
    run(&["remove", "my phone"]).fails(1, "There is no key");
    phone.client.get("/verify_access_key").fails(403, "unknown");
}

#[test]
fn a_temporary_key_ends_with_its_key_and_with_the_server() {
    let mut app = App::start();
    let temporary = |hydrus: &Hydrus| {
        let reply = hydrus.client.get("/session_key").ok();
        reply["session_key"].as_str().unwrap().to_owned()
    };
    let (of_all, of_phone) = (
        temporary(&app),
        temporary(&app.key("phone", &["--permissions", "3"])),
    );
    let phone = app.server.root().with_header(SESSION_KEY, &of_phone);
    assert_ne!(phone.get("/session_key").ok()["session_key"], of_phone);
    phone
        .post("/add_files/archive_files", json!({}))
        .fails(403, "lacks the permission 1");
    Hydrus::new(&app.server, &of_phone)
        .client
        .get("/get_services")
        .fails(403, "unknown");

    app.site.run(&["key", "remove", "phone"]).ok();
    app.key("phone", &[]);
    phone.get("/verify_access_key").fails(419, "expired");

    let path = format!("/verify_access_key?{SESSION_KEY}={of_all}");
    app.server.root().get(&path).ok();
    app.server.stop();
    app.site.serve(&[]).root().get(&path).fails(419, "expired");
}

#[test]
fn a_key_is_bounded_by_the_current_rank_of_its_user() {
    let app = App::start();
    app.site.add_user("ada", "regular");
    let ada = app.key("ada's", &["--user", "ada"]);
    let file = json!({"hash": ada.add(&png(1), &[])});
    assert_eq!(app.booru.get("/post/1").ok()["user"]["name"], "ada");
    ada.post("/add_files/delete_files", file.clone())
        .fails(403, "posts:delete");
    app.booru
        .edit("/user/ada", json!({"rank": "moderator"}))
        .ok();
    ada.post("/add_files/delete_files", file).ok();
    app.booru.remove("/user/ada").ok();
    ada.client.get("/verify_access_key").fails(403, "unknown");
}

#[test]
fn a_key_made_before_any_user_goes_to_the_first_administrator() {
    let site = Site::new();
    let key = site.run(&["key", "add", "early"]).ok();
    let server = site.serve(&[]);
    let early = Hydrus::new(&server, &key);
    early.add(&png(1), &[]);
    site.add_user("ada", "regular");
    site.add_user("root", "administrator");
    site.add_user("later", "administrator");
    early.add(&png(2), &[]);
    Hydrus::new(&server, &site.run(&["key", "add", "usual"]).ok()).add(&png(3), &[]);
    assert_eq!(server.api().as_user("root").find("uploader:root"), [3, 2]);
}

#[test]
fn keys_reach_neither_the_log_nor_the_disk() {
    let site = Site::new();
    let key = site.run(&["key", "add", "all"]).ok().trim().to_owned();
    let mut command = site.command(&["serve", "--listen", "127.0.0.1:0"]);
    command.env("POCKETBOORU_LOG", "trace");
    let mut server = site.start(command);
    let root = server.root();
    let temporary =
        root.get(&format!("/session_key?{ACCESS_KEY}={key}")).ok()["session_key"].take();
    let temporary = temporary.as_str().unwrap();
    root.get(&format!("/get_files/nothing?{SESSION_KEY}={temporary}"))
        .fails(404, "no such route");
    root.post("/add_files/delete_files", json!({ACCESS_KEY: key}))
        .fails(400, "names no file");
    server.stop();
    assert!(server.log().contains("/session_key"));
    let database = fs::read(site.data().join("library.db")).unwrap();
    for secret in [&key, temporary] {
        assert!(!server.log().contains(secret));
        for form in [secret.as_bytes(), &hex::decode(secret).unwrap()] {
            assert_eq!(memchr::memmem::find(&database, form), None);
        }
    }
}
