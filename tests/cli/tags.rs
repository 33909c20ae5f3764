use serde_json::json;

use crate::support::{Site, png};

/// Each tag as `category/name=alias>implied`.
fn listed(site: &Site) -> String {
    let tags = site.run(&["tag", "list", "--json"]).json_lines();
    let lines = tags.iter().map(|tag| {
        let mut line = format!("{}/{}", tag["category"], tag["name"]);
        for (field, mark) in [("aliases", '='), ("implications", '>')] {
            for other in tag[field].as_array().unwrap() {
                line += &format!("{mark}{other}");
            }
        }
        line.replace('"', "").replace("default/", "")
    });
    Vec::from_iter(lines).join(" ")
}

#[test]
fn tags_are_put_in_order_beside_a_running_server() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["longhair", "kitty", "rose"]);
    admin.upload(&png(2), &["long_hair", "cat"]);
    admin.upload(&png(3), &["long_hair"]);
    let tag = |words: &[&str]| site.run(&[&["tag"], words].concat());
    assert_eq!(
        tag(&["twins", "--json"]).json_lines(),
        [json!({"tag": "longhair", "into": "long_hair"})]
    );
    assert_eq!(
        tag(&["merge", "longhair", "long hair"]).ok(),
        "Merged longhair into long_hair.\n"
    );
    tag(&["alias", "kitty", "cat"]).ok();
    tag(&["alias", "puss", "cat"]).ok();
    tag(&["imply", "cat", "species:animal"]).ok();
    tag(&["rename", "rose", "artist:rosa"]).ok();
    tag(&["merge-categories", "species", "default"]).ok();
    assert_eq!(
        listed(&site),
        "animal cat=kitty=puss>animal long_hair=longhair artist/rosa"
    );
    assert_eq!(admin.find("longhair"), [3, 2, 1]);
    assert_eq!(admin.find("animal"), [2, 1]);
    let row = tag(&["list", "ca*"]).ok();
    assert_eq!(
        Vec::from_iter(row.split_whitespace()).join(" "),
        "cat default 2 aliases: kitty puss implies: animal"
    );

    assert_eq!(
        tag(&["imply", "cat", "animal"]).ok(),
        "Nothing needed changing.\n"
    );
    tag(&["imply", "animal", "puss"]).fails(1, "`animal` cannot imply `cat`");
    tag(&["merge", "none", "cat"]).fails(1, "There is no tag `none`");
    tag(&["rename", "rosa", "cat"]).fails(1, "merge the two");
}

#[test]
fn a_list_is_read_however_it_was_saved_and_a_second_time_changes_nothing() {
    let rows = "imply,kitty,animal\nalias,kitty,cat\nalias,\"tokyo, japan\",東京\n\
        alias,character:sam,character:samus\nalias,puss,kitty\n";
    let utf16 = |text: String| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let with = |delimiter| {
        rows.replace(',', delimiter)
            .replace(&format!("{delimiter} "), ", ")
    };
    for saved in [
        rows.into(),
        rows.replace(",\"", ", \"").into_bytes(),
        format!(
            "\u{feff}Type,From,To\r\n\r\n{}",
            rows.replace('\n', ",\r\n")
        )
        .into_bytes(),
        format!("sep=;\nMy tags;;\nkind;from;to\n# Cats\n{}", with(";")).into_bytes(),
        utf16(format!("\u{feff}{}", with("\t").replace('\n', "\r"))),
    ] {
        let site = Site::new();
        site.write("list.csv", saved);
        let import = || site.run(&["tag", "import", "list.csv"]).ok();
        assert_eq!(import(), "5 rows, 5 applied, 0 unchanged.\n");
        let wanted = "animal cat=kitty=puss>animal character/samus=sam 東京=tokyo,_japan";
        assert_eq!(listed(&site), wanted);
        let history = site.sql("SELECT count(*) FROM snapshot");
        assert_eq!(import(), "5 rows, 0 applied, 5 unchanged.\n");
        assert_eq!(site.sql("SELECT count(*) FROM snapshot"), history);
    }
}

#[test]
fn bad_rows_and_cycles_are_named_by_line_and_nothing_is_imported() {
    let site = Site::new();
    let list = "alais,a,b\nimply,a,b\n\nimply,b,c\nimply,c,a\nalias,x,y\nalias,y,x\nalias,x,z\n\
        alias,lonely\nalias,p,q,r\nimply,k,k\nalias,\"open,m\nalias,n,o\n";
    let run = site.run_with_input(&["tag", "import", "-"], list);
    for fault in [
        "Nothing was imported. Mend 8 rows",
        "line 1: `alais` is no kind of row",
        "line 5: `c` cannot imply `a`, which implies it",
        "line 7: `x` is an alias of `y`, so this would close a cycle",
        "line 8: `x` is an alias of `y` already",
        "line 9: A name is missing",
        "line 10: `r` is one cell too many",
        "line 11: `k` cannot imply itself",
        "line 12: A name runs on to the next line",
    ] {
        assert!(run.stderr.contains(fault), "{fault} in {}", run.stderr);
    }
    assert_eq!((run.status, listed(&site)), (Some(1), String::new()));

    let dry = site.run_with_input(&["tag", "import", "-", "--dry-run", "--json"], "imply,a,b");
    assert_eq!(
        dry.json_lines(),
        [json!({"rows": 1, "changed": 1, "unchanged": 0, "dryRun": true})]
    );
    assert_eq!(listed(&site), "");
}
