use serde_json::{Value, json};

use crate::support::{Client, PASSWORD, Site, png};

fn register(client: &Client, name: &str) -> Value {
    client
        .post("/users", json!({"name": name, "password": PASSWORD}))
        .ok()["rank"]
        .take()
}

#[test]
fn the_first_to_register_is_administrator_only_from_this_machine() {
    let outside = [
        ("X-Forwarded-For", "127.0.0.1"),
        ("Forwarded", "for=127.0.0.1"),
        ("Origin", "https://example.com"),
    ];
    for (name, value) in outside {
        let site = Site::new();
        let server = site.serve(&["--public"]);
        assert_eq!(
            register(&server.api().with_header(name, value), "first"),
            "regular",
            "{name}"
        );
    }
    let site = Site::new();
    let server = site.serve(&["--public"]);
    assert_eq!(
        register(&server.api().with_header("Origin", &server.url), "first"),
        "administrator"
    );
    assert_eq!(register(&server.api(), "second"), "regular");
}

#[test]
fn a_private_library_tells_a_visitor_none_of_its_facts() {
    let site = Site::new();
    site.add_user("admin", "administrator");
    let server = site.serve(&[]);
    let admin = server.api().as_user("admin");
    admin.upload(&png(1), &[]);
    admin.post("/featured-post", json!({"id": 1})).ok();
    let facts = |client: &Client| {
        let info = client.get("/info").ok();
        json!([
            info["postCount"],
            info["diskUsage"],
            info["featuredPost"]["id"],
            info["featuringUser"]["name"]
        ])
    };
    assert_eq!(facts(&server.api()), json!([0, 0, null, null]));
    assert_eq!(facts(&admin), json!([1, png(1).len(), 1, "admin"]));
}

#[test]
fn a_moderator_cannot_touch_an_administrator() {
    let site = Site::new();
    site.add_user("mod", "moderator");
    let (server, admin) = site.serve_with_admin();
    let moderator = server.api().as_user("mod");
    moderator
        .edit("/user/admin", json!({"password": "mine-now"}))
        .refused(403, "AuthError");
    moderator
        .edit("/user/mod", json!({"rank": "administrator"}))
        .refused(403, "AuthError");
    admin.get("/users").ok();
}

#[test]
fn a_password_may_hold_colons_and_any_script_and_a_new_one_counts_at_once() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    admin
        .edit("/user/admin", json!({"password": "па:роль é"}))
        .ok();
    admin.get("/users").refused(403, "AuthError");
    server
        .api()
        .with_credentials("Basic", "ADMIN", "па:роль é")
        .get("/users")
        .ok();
}

#[test]
fn a_token_is_a_uuid_that_works_for_its_user_until_it_expires() {
    let site = Site::new();
    site.add_user("other", "regular");
    let (server, admin) = site.serve_with_admin();
    let token = admin
        .post(
            "/user-token/admin",
            json!({"expirationTime": "2999-01-01T02:00:00+02:00"}),
        )
        .ok();
    assert_eq!(token["expirationTime"], "2999-01-01T00:00:00.000000Z");
    let secret = token["token"].as_str().unwrap();
    assert!(
        regex::Regex::new("^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$")
            .unwrap()
            .is_match(secret)
    );
    let oxibooru = server.root().at("/oxibooru/api");
    let holder = oxibooru.with_credentials("Token", "admin", secret);
    holder.get("/users").ok();
    oxibooru
        .with_credentials("Token", "other", secret)
        .get("/users")
        .refused(401, "UsernameTokenMismatch");

    let path = format!("/user-token/admin/{secret}");
    admin
        .put(
            &path,
            json!({"version": 1, "expirationTime": "2001-01-01T00:00:00Z"}),
        )
        .ok();
    holder.get("/users").refused(401, "ExpiredToken");
    admin
        .put(&path, json!({"version": 2, "expirationTime": null}))
        .ok();
    holder.get("/users").ok();
    admin.delete(&path, json!({})).ok();
    assert_eq!(holder.get("/users").status, 401);
}

#[test]
fn only_bump_login_notes_the_time_and_it_changes_no_version() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    let token = admin.post("/user-token/admin", json!({})).ok()["token"].take();
    let holder = server
        .api()
        .with_credentials("Token", "admin", token.as_str().unwrap());
    let last_use = || admin.get("/user-tokens/admin").ok()["results"][0]["lastUsageTime"].take();
    assert_eq!(
        (
            holder.get("/user/admin").ok()["lastLoginTime"].take(),
            last_use()
        ),
        (Value::Null, Value::Null)
    );
    let user = holder.get("/user/admin?bump-login").ok();
    assert!(user["lastLoginTime"].is_string() && last_use().is_string());
    assert_eq!(user["version"], 1);
}

#[test]
fn avatars_are_served_from_here_drawn_or_uploaded() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let kind = |user: Value| {
        admin
            .fetch(&user["avatarUrl"])
            .header("content-type")
            .to_owned()
    };
    assert_eq!(kind(admin.get("/user/admin").ok()), "image/png");
    let upload = json!({"version": 1, "avatarStyle": "manual"});
    assert_eq!(
        kind(
            admin
                .send_form("PUT", "/user/admin", upload, &[("avatar", &png(1))])
                .ok()
        ),
        "image/jpeg"
    );
    assert_eq!(
        kind(
            admin
                .edit("/user/admin", json!({"avatarStyle": "gravatar"}))
                .ok()
        ),
        "image/png"
    );
}

#[test]
fn a_deleted_user_takes_their_votes_and_leaves_their_comments() {
    let site = Site::new();
    site.add_user("reader", "regular");
    let (server, admin) = site.serve_with_admin();
    let reader = server.api().as_user("reader");
    reader.upload(&png(1), &[]);
    reader.put("/post/1/score", json!({"score": 1})).ok();
    reader.post("/post/1/favorite", json!({})).ok();
    reader
        .post("/comments", json!({"postId": 1, "text": "stays"}))
        .ok();
    reader.remove("/user/reader").ok();
    let post = admin.get("/post/1").ok();
    assert_eq!(
        json!([
            post["user"],
            post["score"],
            post["favoriteCount"],
            post["comments"][0]["text"],
            post["comments"][0]["user"]
        ]),
        json!([null, 0, 0, "stays", null])
    );
    assert_eq!(admin.find("score:0 fav-count:0"), [1]);
    assert_eq!(reader.get("/users").status, 403);
}
