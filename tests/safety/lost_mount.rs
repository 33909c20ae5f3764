//! A folder in place on a FUSE mount, such as sshfs or a phone, that goes away under a server.

use serde_json::json;

use crate::{
    drive::Drive,
    stock::{self, says},
    support::{eventually, png},
};

/// `lose` takes the mount away, and `regain` brings it back.
fn lose_and_regain(folder: &str, lose: fn(&Drive), regain: fn(&Drive)) {
    let site = stock::library(1);
    let Some(drive) = Drive::exfat(&site, &site.path("mount")) else {
        return;
    };
    site.write(&format!("{folder}/a.png"), png(2));
    site.write(&format!("{folder}/deep/b.png"), png(3));
    site.run(&["import", "--in-place", folder]).ok();
    let mut server = site.serve(&[]);
    let admin = stock::sign_in(&server);
    let post = admin.edit("/post/2", json!({"tags": ["mine"]})).ok();
    let await_posts = |query, ids: &[u64]| {
        eventually(query, || (admin.find(query) == ids).then_some(()));
    };

    lose(&drive);
    await_posts("special:offline", &[3, 2]);
    assert_eq!(
        (admin.find(""), admin.find("mine")),
        (vec![3, 2, 1], vec![2])
    );
    assert_eq!(admin.fetch(&post["thumbnailUrl"]).status, 200);
    let file = admin.fetch(&post["contentUrl"]);
    assert_eq!(file.status, 404);
    says(&file.text(), "offline");
    admin.upload(&png(4), &[]);
    site.run(&["check", "--deep"]).ok();

    regain(&drive);
    site.write(&format!("{folder}/c.png"), png(5));
    await_posts("-special:offline", &[5, 4, 3, 2, 1]);
    assert_eq!(admin.find("mine"), [2]);
    assert_eq!(admin.fetch(&post["contentUrl"]).body, png(2));
    server.stop();
}

#[test]
fn an_unmounted_folder_that_is_left_empty_is_offline_until_it_is_back() {
    lose_and_regain("mount", Drive::unmount, Drive::mount_again);
}

#[test]
fn a_folder_whose_connection_breaks_is_offline_until_it_is_back() {
    lose_and_regain("mount/photos", Drive::break_connection, |drive| {
        drive.unmount();
        drive.mount_again();
    });
}

#[test]
fn a_sync_starts_no_copy_where_its_drive_was_mounted() {
    let site = stock::library(1);
    let Some(drive) = Drive::exfat(&site, &site.path("mount")) else {
        return;
    };
    site.run(&["sync", "mount/booru"]).ok();
    drive.unmount();
    site.write("mount/stray.txt", "");
    (site.run(&["sync", "mount/booru"])).fails(1, "nothing is mounted at");
    assert_eq!(site.files("mount"), ["stray.txt"]);
    std::fs::remove_file(site.path("mount/stray.txt")).unwrap();
    drive.mount_again();
    says(
        &site.run(&["sync", "mount/booru"]).ok(),
        "There: nothing changed",
    );
}
