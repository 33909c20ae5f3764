//! Uploads in parts, and asking beforehand what the server has.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    Fixture,
    support::{Client, Response, png},
};

fn offer(client: &Client, file: &[u8]) -> Value {
    client
        .post(
            "/uploads/offer",
            json!({"sha256": hex::encode(Sha256::digest(file))}),
        )
        .ok()
}

fn send(client: &Client, file: &[u8], offset: usize, part: &[u8]) -> Response {
    let about =
        json!({"sha256": hex::encode(Sha256::digest(file)), "size": file.len(), "offset": offset});
    client.send_form("POST", "/uploads/part", about, &[("content", part)])
}

#[test]
fn an_upload_goes_on_from_what_has_arrived_whichever_answers_were_lost() {
    let (it, file) = (Fixture::with_posts(&[]), png(1));
    for (offset, end, received) in [(100, 200, 0), (0, 100, 100), (0, 100, 100), (100, 200, 200)] {
        let reply = send(&it.native, &file, offset, &file[offset..end]).ok();
        assert_eq!(reply, json!({"received": received, "token": null}));
    }
    assert_eq!(offer(&it.native, &file)["received"], 200);
    assert_eq!(offer(&it.user("regular"), &file)["received"], 0);
    let token = send(&it.native, &file, 200, &file[200..]).ok()["token"].take();
    assert_eq!(
        send(&it.native, &file, 200, &file[200..]).ok()["token"],
        token
    );
    assert_eq!(offer(&it.native, &file)["token"], token);
    let added = it
        .native
        .post("/uploads", json!({"contentToken": token, "path": "a.png"}))
        .ok();
    assert_eq!(it.native.fetch(&added["post"]["displayUrl"]).body, file);
}

#[test]
fn parts_that_do_not_make_the_announced_file_are_thrown_away() {
    let (it, file) = (Fixture::with_posts(&[]), png(1));
    send(&it.native, &file, 0, &[0; 100]).ok();
    let reply = send(&it.native, &file, 100, &file[100..]);
    assert!(
        reply.status == 400 && reply.text().contains("Send it again"),
        "{reply:?}"
    );
    assert_eq!(offer(&it.native, &file)["received"], 0);
    assert_eq!(it.site.files("data/files/incoming"), [""; 0]);
    let huge = json!({"sha256": "0".repeat(64), "size": 1u64 << 50, "offset": 0});
    assert_eq!(
        it.native
            .send_form("POST", "/uploads/part", huge, &[("content", b"a")])
            .status,
        413
    );
}

#[test]
fn an_offer_tells_of_a_post_only_while_its_file_is_whole() {
    let it = Fixture::with_posts(&[&[], &[]]);
    it.api.remove("/post/2").ok();
    let answer = |client: &Client, seed| {
        let reply = offer(client, &png(seed));
        json!([reply["post"]["id"], reply["deleted"]])
    };
    assert_eq!(
        json!([1, 2, 3].map(|seed| answer(&it.native, seed))),
        json!([[1, false], [null, true], [null, false]])
    );
    assert_eq!(answer(&it.user("regular"), 2), json!([null, false]));
    for stored in it.site.files("data/files") {
        it.site.write(&format!("data/files/{stored}"), "cut short");
    }
    assert_eq!(answer(&it.native, 1), json!([null, false]));
}

#[test]
fn an_offer_tells_nothing_of_a_post_outside_the_callers_limit() {
    let it = Fixture::with_posts(&[&["family"], &[], &[]]);
    it.api.remove("/post/3").ok();
    let limited = it.user("moderator");
    it.site.run(&["user", "limit", "moderator", "family"]).ok();
    assert_eq!(offer(&limited, &png(1))["post"]["id"], 1);
    for hidden in [2, 3] {
        assert_eq!(offer(&limited, &png(hidden)), offer(&limited, &png(4)));
    }
}
