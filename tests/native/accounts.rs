use serde_json::{Value, json};

use crate::{
    Fixture, each,
    sessions::sign_in,
    support::{Client, PASSWORD, Site},
};

fn change_password(client: &Client, present: &str) -> crate::support::Response {
    client.put(
        "/password",
        json!({"present": present, "password": "new words"}),
    )
}

fn app_token(admin: &Client, note: &str) -> Client {
    let reply = admin
        .at("/api")
        .post("/user-token/admin", json!({"note": note}))
        .ok();
    admin
        .at("/api")
        .with_credentials("Token", "admin", reply["token"].as_str().unwrap())
}

#[test]
fn the_last_administrator_can_neither_step_down_nor_leave() {
    let it = Fixture::with_posts(&[]);
    let step_down = || it.api.edit("/user/admin", json!({"rank": "regular"}));
    for refusal in [step_down(), it.api.remove("/user/admin")] {
        assert!(
            refusal
                .refused(400, "ValidationError")
                .contains("only administrator")
        );
    }
    it.user("administrator");
    step_down().ok();
    it.site.run(&["user", "remove", "administrator"]).ok();
}

#[test]
fn a_new_password_needs_the_present_one_and_ends_only_the_other_sign_ins() {
    let it = Fixture::with_posts(&[]);
    let (here, elsewhere) = (sign_in(&it.server, "admin"), sign_in(&it.server, "admin"));
    let app = app_token(&here, "Web client");
    change_password(&here, "a guess").refused(400, "InvalidPasswordError");
    elsewhere.get("/statistics").ok();

    change_password(&here, PASSWORD).ok();
    here.get("/statistics").ok();
    app.get("/users").ok();
    elsewhere.get("/statistics").refused(403, "AuthError");
    it.api
        .with_credentials("Basic", "admin", "new words")
        .get("/users")
        .ok();
}

#[test]
fn the_settings_can_keep_a_shared_account_from_changing_its_password() {
    let site = Site::with_config("[privileges]\n\"users:edit:self:pass\" = \"regular\"");
    site.add_user("guest", "restricted");
    let server = site.serve(&[]);
    let guest = sign_in(&server, "guest");
    let session = guest.get("/session").ok();
    assert_eq!(session["canChangePassword"], false);
    assert_eq!(session["dataFolder"], Value::Null);
    change_password(&guest, PASSWORD).refused(403, "AuthError");
}

#[test]
fn any_request_is_a_tokens_last_use_and_a_restart_keeps_it() {
    let Fixture {
        native,
        mut server,
        site,
        ..
    } = Fixture::with_posts(&[]);
    app_token(&native, "used").get("/posts").ok();
    app_token(&native, "unused");
    let last_uses = |client: &Client| {
        each(
            &client.get("/user/admin/tokens").ok()["results"],
            "/lastUseTime",
        )
    };
    let before = last_uses(&native);
    assert!(before[0].is_string() && before[1].is_null(), "{before}");
    server.stop();
    let server = site.serve(&[]);
    assert_eq!(
        last_uses(&server.root().at("/native").as_user("admin")),
        before
    );
}

#[test]
fn a_new_token_cannot_have_expired() {
    let it = Fixture::with_posts(&[]);
    let values = json!({"expirationTime": "2001-01-01T00:00:00Z"});
    it.api
        .post("/user-token/admin", values)
        .refused(400, "InvalidExpirationError");
}
