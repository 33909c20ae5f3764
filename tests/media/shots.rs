//! Cameras, lenses and places.

use serde_json::json;

use crate::support::{Site, encode, fixture};

fn site_with_shots() -> Site {
    let site = Site::new();
    site.write("in/a.jpg", fixture("located.jpg"));
    site.write("in/b.mov", fixture("located.mov"));
    site.run(&["import", "in"]).ok();
    site
}

#[test]
fn photographs_and_videos_are_found_by_camera_lens_and_place() {
    let site = site_with_shots();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.at("/native").get("/post/1").ok();
    assert_eq!(
        json!([post["camera"], post["exposure"], post["place"]]),
        json!([
            "NIKON D70",
            "1/250 s, f/2.8, ISO 100, 50 mm",
            ["Arezzo", "Tuscany", "Italy"]
        ])
    );
    let video = admin.at("/native").get("/post/2").ok();
    assert_eq!(video["place"][0], "São Paulo");
    for (query, posts) in [
        ("camera:*d70", vec![1]),
        ("camera:apple*12", vec![2]),
        ("lens:*50mm*", vec![1]),
        ("place:tuscany,sao_paulo", vec![2, 1]),
        ("-place:italy", vec![2]),
        ("near:43.55,11.88,5", vec![]),
        ("near:43.55,11.88,12", vec![1]),
        ("near:-23.5,-46.6,20", vec![2]),
    ] {
        assert_eq!(admin.find(query), posts, "{query}");
    }
    site.run(&["search", "near:95,0,1"])
        .fails(1, "a latitude, a longitude and kilometres");
}

#[test]
fn visitors_get_no_position() {
    let site = site_with_shots();
    site.add_user("admin", "administrator");
    let server = site.serve(&["--public"]);
    let post = server.root().get("/native/post/1").ok();
    assert_eq!(
        json!([post["camera"], post["position"], post["place"]]),
        json!(["NIKON D70", null, []])
    );
    for query in ["place:italy", "near:43,11,500"] {
        let reply = server.api().get(&format!("/posts?query={}", encode(query)));
        assert!(
            reply
                .refused(403, "AuthError")
                .contains("posts:view:position")
        );
    }
}

#[test]
fn a_motion_photo_tells_where_its_video_begins() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let (photo, video) = (fixture("located.jpg"), fixture("sound.mp4"));
    admin.upload(&[&photo[..], b"ftyp", &video, b"SEFT"].concat(), &[]);
    admin.upload(&[&photo[..], b"SEFT"].concat(), &[]);
    let start = |id| admin.at("/native").get(&format!("/post/{id}")).ok()["videoStart"].take();
    assert_eq!([1, 2].map(start), [json!(photo.len() + 4), json!(null)]);
}
