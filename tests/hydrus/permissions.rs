use std::collections::HashMap;

use serde_json::json;

use crate::{
    app::{App, Hydrus},
    support::png,
};

const OPEN: &[&str] = &["GET /api_version", "GET /request_new_permissions"];
const ANY_KEY: &[&str] = &["GET /session_key", "GET /verify_access_key"];
/// These need any one of the permissions 1, 2, 3 and 4.
const SERVICES: &[&str] = &["GET /get_service", "GET /get_services"];

/// The specification's other routes, by group, with the permissions that each needs together.
#[rustfmt::skip]
const GUARDED: &[(&[u8], &str, &str)] = &[
    (&[0], "GET /add_urls", "get_url_files get_url_info"),
    (&[0], "POST /add_urls", "add_url associate_url"),
    (&[1], "POST /add_files", "add_file delete_files undelete_files clear_file_deletion_record"),
    (&[1], "POST /add_files", "migrate_files archive_files unarchive_files generate_hashes"),
    (&[2], "GET /add_tags", "clean_tags get_favourite_tags get_siblings_and_parents"),
    (&[2], "POST /add_tags", "add_tags set_favourite_tags"),
    (&[2, 3], "GET /add_tags", "search_tags"),
    (&[3], "GET /get_files", "search_files file_hashes file_metadata file thumbnail render"),
    (&[3, 13], "GET /get_files", "file_path thumbnail_path local_file_storage_locations"),
    (&[4], "GET /manage_pages", "get_pages get_page_info"),
    (&[4], "POST /manage_pages", "add_files focus_page refresh_page"),
    (&[5], "GET /manage_cookies", "get_cookies"),
    (&[5], "POST /manage_cookies", "set_cookies"),
    (&[5], "GET /manage_headers", "get_headers"),
    (&[5], "POST /manage_headers", "set_headers set_user_agent"),
    (&[6], "GET /manage_database", "mr_bones get_client_options"),
    (&[6], "POST /manage_database", "force_commit lock_on lock_off"),
    (&[7], "POST /add_notes", "set_notes delete_notes"),
    (&[8], "GET /manage_file_relationships", "get_file_relationships get_potentials_count"),
    (&[8], "GET /manage_file_relationships", "get_potential_pairs get_random_potentials"),
    (&[8], "POST /manage_file_relationships", "remove_potentials set_file_relationships set_kings"),
    (&[9], "POST /edit_ratings", "set_rating"),
    (&[10], "GET /manage_popups", "get_popups"),
    (&[10], "POST /manage_popups", "add_popup call_user_callable cancel_popup dismiss_popup"),
    (&[10], "POST /manage_popups", "finish_popup finish_and_dismiss_popup update_popup"),
    (&[11], "POST /edit_times", "increment_file_viewtime set_file_viewtime set_time"),
    (&[12], "GET /manage_services", "get_pending_counts"),
    (&[12], "POST /manage_services", "commit_pending forget_pending"),
];

fn guarded() -> impl Iterator<Item = (&'static [u8], String)> {
    GUARDED.iter().flat_map(|&(needs, group, names)| {
        names
            .split(' ')
            .map(move |name| (needs, format!("{group}/{name}")))
    })
}

/// Each request asks for a dry run, which every route that writes refuses.
fn call(hydrus: &Hydrus, route: &str) -> crate::support::Response {
    let (method, path) = route.split_once(' ').unwrap();
    let kind = if method == "POST" {
        "application/json"
    } else {
        ""
    };
    hydrus
        .client
        .send(method, &format!("{path}?dry_run=1"), kind, b"")
}

fn key_with(app: &App, permissions: impl IntoIterator<Item = u8>) -> Hydrus {
    let list = Vec::from_iter(permissions.into_iter().map(|it| it.to_string())).join(",");
    app.key(&list, &["--permissions", &list])
}

#[test]
fn the_table_has_all_routes_of_the_specification() {
    assert_eq!(
        OPEN.len() + ANY_KEY.len() + SERVICES.len() + guarded().count(),
        72
    );
}

#[test]
fn every_route_refuses_a_key_that_lacks_its_permission() {
    let app = App::start();
    let all_but = |lacking| key_with(&app, (0..14).filter(|&it| it != lacking));
    let lacking = Vec::from_iter((0..14).map(all_but));
    for (needs, route) in guarded() {
        for &number in needs {
            let saying = format!("lacks the permission {number} ");
            call(&lacking[usize::from(number)], &route).fails(403, &saying);
        }
    }
    let unrelated = key_with(&app, [0].into_iter().chain(5..14));
    for route in SERVICES {
        call(&unrelated, route).fails(403, "lacks the permission");
    }
}

#[test]
fn every_route_admits_a_key_with_only_its_permission() {
    let app = App::start();
    let mut keys = HashMap::new();
    let services = SERVICES
        .iter()
        .flat_map(|route| [&[1][..], &[2], &[3], &[4]].map(|it| (it, route.to_string())));
    let any_key = ANY_KEY.iter().map(|route| (&[12][..], route.to_string()));
    for (needs, route) in guarded().chain(services).chain(any_key) {
        let key = keys
            .entry(needs)
            .or_insert_with(|| key_with(&app, needs.iter().copied()));
        let reply = call(key, &route);
        if route.starts_with("POST") || reply.status != 200 {
            reply.fails(400, "");
        }
    }
}

#[test]
fn every_route_but_two_needs_a_key() {
    let app = App::start();
    let keyless = Hydrus::new(&app.server, "");
    let others = ANY_KEY.iter().chain(SERVICES).map(ToString::to_string);
    for route in guarded().map(|(_, route)| route).chain(others) {
        call(&keyless, &route).fails(401, "no key");
    }
    keyless.client.get("/api_version").ok();
}

#[test]
fn a_client_gets_a_key_only_while_an_administrator_allows_it_and_only_one() {
    let app = App::start();
    let (visitor, native) = (Hydrus::new(&app.server, ""), app.native());
    let ask = |parameters| visitor.get("/request_new_permissions", parameters);
    let allow = |open| native.put("/keys/requests", json!({"open": open})).ok();
    let request = json!({"name": "all", "basic_permissions": [3, 0]});
    ask(request.clone()).fails(403, "An administrator can allow it");
    assert!(allow(true)["requestsOpenUntil"].is_string());
    assert!(allow(false)["requestsOpenUntil"].is_null());
    ask(request.clone()).fails(403, "An administrator can allow it");

    allow(true);
    ask(json!({"name": "x", "basic_permissions": [14]})).fails(400, "from 0 to 13");
    ask(json!({"name": "x"})).fails(400, "basic_permissions");
    let verified = |request| {
        let key = ask(request).ok()["access_key"].take();
        Hydrus::new(&app.server, key.as_str().unwrap())
            .client
            .get("/verify_access_key")
            .ok()
    };
    let granted = verified(request.clone());
    assert_eq!(
        (&granted["name"], &granted["basic_permissions"]),
        (&json!("all (2)"), &json!([0, 3]))
    );
    ask(request).fails(403, "An administrator can allow it");
    allow(true);
    let everything = verified(json!({"name": "migrator", "permits_everything": true}));
    assert_eq!(everything["permits_everything"], true);
}

#[test]
fn an_administrator_manages_keys_through_the_native_api() {
    let app = App::start();
    let native = app.native();
    let made = native
        .post("/keys", json!({"name": "phone", "permissions": [3]}))
        .ok();
    let phone = Hydrus::new(&app.server, made["key"].as_str().unwrap());
    phone.client.get("/get_services").ok();
    let listed = native.get("/keys").ok();
    assert_eq!(
        listed["results"],
        json!([
            {"id": 1, "name": "all", "user": "admin", "permissions": null},
            {"id": 2, "name": "phone", "user": "admin", "permissions": [3]},
        ])
    );
    assert_eq!(
        listed["permissions"][13],
        json!({"id": 13, "description": "see local paths"})
    );

    app.site.add_user("ada", "moderator");
    let ada = native.as_user("ada");
    ada.get("/keys").refused(403, "AuthError");
    ada.post("/keys", json!({"name": "mine"}))
        .refused(403, "AuthError");
    ada.put("/keys/requests", json!({"open": true}))
        .refused(403, "AuthError");
    ada.delete("/key/2", json!({})).refused(403, "AuthError");

    native.delete("/key/2", json!({})).ok();
    native
        .delete("/key/2", json!({}))
        .refused(404, "NotFoundError");
    phone.client.get("/get_services").fails(403, "unknown");
}

#[test]
fn a_key_restricted_by_tag_sees_only_the_files_of_its_latest_search() {
    let app = App::start();
    let cat = app.add(&png(1), &["cat", "cap"]);
    app.add(&png(2), &["series:cats"]);
    app.add(&png(3), &["car"]);
    let child = app.key("child", &["--allow-tag", "cat", "--allow-tag", "series:*"]);
    let search = |tags| child.get("/get_files/search_files", json!({"tags": tags}));
    let visible = || {
        let routes = [
            "file_metadata",
            "file",
            "thumbnail",
            "render",
            "file_path",
            "thumbnail_path",
        ];
        let sees = |id: &u32| {
            let status = |route| {
                child
                    .get(&format!("/get_files/{route}"), json!({"file_id": id}))
                    .status
            };
            let statuses = routes.map(status);
            assert!(statuses == [200; 6] || statuses == [403; 6], "{statuses:?}");
            statuses[0] == 200
        };
        Vec::from_iter((1..=4).filter(sees))
    };
    assert_eq!(visible(), [0; 0]);
    for tags in [
        json!(["car"]),
        json!(["-cat"]),
        json!(["system:everything"]),
        json!([["cat", "car"]]),
        json!(["*"]),
    ] {
        search(tags).fails(403, "only cat, series:*");
    }
    search(json!(["cat", "-car"])).ok();
    assert_eq!(visible(), [1]);
    child
        .get("/get_files/file", json!({"hash": cat}))
        .fails(403, "by their ids");
    let metadata = |hash: &str| child.get("/get_files/file_metadata", json!({"hash": hash}));
    metadata(&cat).ok();
    metadata(&"00".repeat(32)).fails(403, "latest search");
    search(json!(["series:cats"])).ok();
    assert_eq!(visible(), [2]);

    let suggested = |hydrus: &Hydrus| {
        let tags = hydrus
            .get("/add_tags/search_tags", json!({"search": "ca"}))
            .ok()["tags"]
            .take();
        Vec::from_iter(
            tags.as_array()
                .unwrap()
                .iter()
                .map(|tag| tag["value"].clone()),
        )
    };
    assert_eq!(suggested(&child), ["cat", "series:cats"]);
    let guest = app.key("guest", &["--block-tag", "car"]);
    assert_eq!(suggested(&guest), ["cap", "cat", "series:cats"]);
    guest
        .get("/get_files/search_files", json!({"tags": ["car"]}))
        .fails(403, "any tag but car");
}
