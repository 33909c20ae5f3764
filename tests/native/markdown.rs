use serde_json::json;

use crate::Fixture;

/// The HTML of each text, without the `rel` that every link must have.
fn render(texts: &[&str]) -> Vec<String> {
    const REL: &str = " rel=\"noopener noreferrer nofollow\"";
    let it = Fixture::with_posts(&[]);
    let reply = it.native.post("/markdown", json!({"texts": texts})).ok();
    let pages = reply["html"].as_array().unwrap().iter();
    let pages = pages.map(|html| {
        let html = html.as_str().unwrap();
        assert_eq!(html.matches("</a>").count(), html.matches(REL).count());
        html.replace(REL, "").replace('\n', "")
    });
    pages.collect()
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let (texts, expected): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    for ((text, html), expected) in texts.iter().zip(render(&texts)).zip(expected) {
        assert_eq!(html, format!("<p>{expected}</p>"), "{text}");
    }
}

#[test]
#[rustfmt::skip]
fn szurubooru_marks_become_links() {
    check(&[
        ("See @12.", r#"See <a href="post/12">@12</a>."#),
        ("(by +mira_v)", r#"(by <a href="user/mira_v">+mira_v</a>)"#),
        ("#long_hair!", r##"<a href="posts/query=long_hair">#long_hair</a>!"##),
        ("(#milo_(cat))", r##"(<a href="posts/query=milo_%28cat%29">#milo_(cat)</a>)"##),
        ("#re:zero", r##"<a href="posts/query=re%5C%3Azero">#re:zero</a>"##),
        ("#猫", r##"<a href="posts/query=%E7%8C%AB">#猫</a>"##),
        ("[search]cat -dog[/search]", r#"<a href="posts/query=cat%20-dog">cat -dog</a>"#),
        ("at https://a.example/x#y.", r#"at <a href="https://a.example/x#y">https://a.example/x#y</a>."#),
        ("[spoiler]**no**[/spoiler]", r#"<span class="spoiler"><strong>no</strong></span>"#),
        ("[spoiler]a\n\nb[/spoiler]", r#"<span class="spoiler">a</span></p><p><span class="spoiler">b</span>"#),
        ("*[spoiler]a* b[/spoiler] c", r#"<em><span class="spoiler">a</span></em><span class="spoiler"> b</span> c"#),
        ("[spoiler]a *b[/spoiler] c* d", r#"<span class="spoiler">a <em>b c</em></span> d"#),
        ("one\ntwo ~~three~~", "one<br>two <del>three</del>"),
        ("me@12 1+1 C# @12th `@12`", "me@12 1+1 C# @12th <code>@12</code>"),
        ("[see @12](post/3)", r#"<a href="post/3">see @12</a>"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn markup_stays_text_and_nothing_is_fetched_from_elsewhere() {
    check(&[
        ("<script>alert(1)</script>", "&lt;script&gt;alert(1)&lt;/script&gt;"),
        ("a <img src=x onerror=y>", "a &lt;img src=x onerror=y&gt;"),
        ("[x](javascript:alert(1))", "<a>x</a>"),
        ("[x](<JaVa\tScript:y> \"t\") [z](&#1;data:text/html,a)", "<a>x</a> <a>z</a>"),
        ("<vbscript:y> ![i](javascript:y)", "<a>vbscript:y</a> <a>i</a>"),
        ("[x](<a\" onclick=\"y>)", r#"<a href="a%22%20onclick=%22y">x</a>"#),
        ("![a\" onload=\"y](data/a '<a href=\"\"')", r#"<img src="data/a" alt="a&quot; onload=&quot;y" title="&lt;a href=&quot;&quot;">"#),
        ("![cat](https://a.example/c.png)", r#"<a href="https://a.example/c.png">cat</a>"#),
        ("![](//a.example/c.png)", r#"<a href="//a.example/c.png">//a.example/c.png</a>"#),
        ("[![cat](https://a.example/c.png)](post/1)", r#"<a href="post/1">cat</a>"#),
        ("![own](data/posts/1_a.png)", r#"<img src="data/posts/1_a.png" alt="own">"#),
        ("[/spoiler]", "[/spoiler]"),
    ]);
}

#[test]
fn endless_nesting_is_flattened_and_keeps_its_text() {
    let html = render(&[&format!("{} deep", ">".repeat(20_000))]).remove(0);
    assert!(html.contains("deep") && html.matches("<blockquote>").count() < 50);
}
