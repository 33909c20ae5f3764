//! Every failure is the dialect's JSON error.

use serde_json::json;

use crate::support::{Site, png};

/// A request, its body, and the status and name in szurubooru's dialect and then in oxibooru's.
/// Post 1, pool 1, comment 1 and the tags `cat` and `dog` exist, all unedited.
#[rustfmt::skip]
const TABLE: &[(&str, &str, &str, &str)] = &[
    ("GET /nowhere", "", "404 ValidationError", "404 RouteNotFound"),
    ("GET ", "", "404 ValidationError", "404 RouteNotFound"),
    ("PATCH /posts", "{}", "405 ValidationError", "405 Unsupported"),
    ("POST /tags", r#"{"names": ["#, "400 ValidationError", "400 JsonSyntaxError"),
    ("POST /tags", "[1]", "400 InvalidParameterError", "422 JsonDataError"),
    ("POST /tags", r#"{"names": {}, "category": "default"}"#, "400 InvalidParameterError", "422 JsonDataError"),
    ("POST /tags", r#"{"names": ["x"]}"#, "400 MissingRequiredParameterError", "422 JsonDataError"),
    ("GET /tag/%FF", "", "400 InvalidParameterError", "400 PathParseError"),
    ("GET /post/one", "", "400 InvalidPostIdError", "400 PathParseError"),
    ("GET /post/99999999999999999999", "", "404 PostNotFoundError", "404 PostNotFound"),
    ("GET /post/-1/around", "", "404 PostNotFoundError", "404 PostNotFound"),
    ("GET /posts?limit=0", "", "400 InvalidParameterError", "400 FailedToDeserializeQueryString"),
    ("GET /posts?offset=-1", "", "400 InvalidParameterError", "400 FailedToDeserializeQueryString"),
    ("GET /posts?page=x", "", "400 InvalidParameterError", "400 FailedToDeserializeQueryString"),
    ("GET /posts?fields=id,colour", "", "400 ValidationError", "422 FromStrError"),
    ("GET /users?query=shoe:1", "", "400 SearchError", "422 FromStrError"),
    ("GET /tag-siblings/absent", "", "404 TagNotFoundError", "404 TagNotFound"),

    ("POST /tag-categories", r#"{"name": "x", "color": "red;"}"#, "400 InvalidTagCategoryColorError", "422 ExpressionFailsRegex"),
    ("POST /pool-categories", r#"{"name": "x", "color": ""}"#, "400 InvalidPoolCategoryColorError", "422 ExpressionFailsRegex"),
    ("POST /tag-categories", r#"{"name": "x"}"#, "400 MissingRequiredParameterError", "422 JsonDataError"),
    ("DELETE /tag-category/default", r#"{"version": 1}"#, "400 TagCategoryIsInUseError", "422 DeleteDefault"),
    ("DELETE /pool-category/default", r#"{"version": 1}"#, "400 PoolCategoryIsInUseError", "422 DeleteDefault"),
    ("PUT /pool-category/absent/default", "", "404 PoolCategoryNotFoundError", "404 PoolCategoryNotFound"),

    ("PUT /tag/cat", r#"{"version": 1, "suggestions": ["CAT"]}"#, "400 InvalidTagRelationError", "422 CyclicDependency"),
    ("PUT /tag/cat", r#"{"version": 1, "names": []}"#, "400 InvalidTagNameError", "422 NoNamesGiven"),
    ("PUT /tag/cat", r#"{"version": 1, "implications": ["a b"]}"#, "400 InvalidTagNameError", "422 ExpressionFailsRegex"),
    ("PUT /tag/cat", r#"{"version": "soon", "names": ["x"]}"#, "400 InvalidParameterError", "422 JsonDataError"),
    ("DELETE /tag/cat", r#"{"version": 2}"#, "409 IntegrityError", "409 ResourceModified"),
    ("DELETE /tag/cat", "", "400 MissingRequiredParameterError", "422 JsonDataError"),
    ("POST /tag-merge", r#"{"remove": "cat", "removeVersion": 1, "mergeTo": "dog", "mergeToVersion": 2}"#, "409 IntegrityError", "409 ResourceModified"),
    ("POST /tag-merge", r#"{"remove": "x", "removeVersion": 1, "mergeTo": "dog", "mergeToVersion": 1}"#, "404 TagNotFoundError", "404 TagNotFound"),

    ("POST /posts", r#"{"contentToken": "spent", "safety": "safe"}"#, "400 MissingOrExpiredRequiredFileError", "422 InvalidUploadToken"),
    ("POST /posts", r#"{"contentUrl": "file:///etc/passwd", "safety": "safe"}"#, "400 DownloadError", "400 RequestError"),
    ("POST /posts", "{}", "400 MissingRequiredParameterError", "422 JsonDataError"),
    ("POST /uploads", "{}", "400 MissingRequiredFileError", "400 MissingContent"),
    ("POST /posts/reverse-search", "{}", "400 MissingRequiredFileError", "400 MissingContent"),
    ("PUT /post/1", r#"{"version": 1, "relations": [1]}"#, "400 InvalidPostRelationError", "422 CyclicDependency"),
    ("PUT /post/1", r#"{"version": 1, "notes": [{"text": "x"}]}"#, "400 InvalidPostNoteError", "422 JsonDataError"),
    ("PUT /post/1", r#"{"version": 1, "notes": [{"text": "x", "polygon": [[0,0],[1,1]]}]}"#, "400 InvalidPostNoteError", "422 JsonDataError"),
    ("PUT /post/1", r#"{"version": 1, "notes": [{"text": "x", "polygon": [[0,0],[1,1],[0,2]]}]}"#, "400 InvalidPostNoteError", "422 JsonDataError"),
    ("DELETE /post/1", r#"{"version": 2}"#, "409 IntegrityError", "409 ResourceModified"),
    ("POST /post/9/favorite", "", "404 PostNotFoundError", "404 PostNotFound"),
    ("PUT /post/9/score", r#"{"score": 1}"#, "404 PostNotFoundError", "404 PostNotFound"),
    ("POST /featured-post", r#"{"id": 9}"#, "404 PostNotFoundError", "404 PostNotFound"),

    ("POST /pool", r#"{"names": ["TRIP"], "category": "default"}"#, "400 PoolAlreadyExistsError", "409 PoolNameAlreadyExists"),
    ("POST /pool", r#"{"names": ["a b"], "category": "default"}"#, "400 InvalidPoolNameError", "422 ExpressionFailsRegex"),
    ("POST /pool", r#"{"names": [], "category": "default"}"#, "400 InvalidPoolNameError", "422 NoNamesGiven"),
    ("POST /pool", r#"{"names": ["x"], "category": "absent"}"#, "404 PoolCategoryNotFoundError", "404 PoolCategoryNotFound"),
    ("POST /pool-merge", r#"{"remove": 1, "removeVersion": 1, "mergeTo": 1, "mergeToVersion": 1}"#, "400 InvalidPoolRelationError", "422 SelfMerge"),
    ("DELETE /pool/1", r#"{"version": 2}"#, "409 IntegrityError", "409 ResourceModified"),

    ("POST /comments", r#"{"postId": 1, "text": " "}"#, "400 EmptyCommentTextError", "422 EmptyValue"),
    ("PUT /comment/1", r#"{"version": 2, "text": "x"}"#, "409 IntegrityError", "409 ResourceModified"),
    ("PUT /comment/1/score", r#"{"score": -2}"#, "400 InvalidScoreValueError", "422 JsonDataError"),

    ("PUT /user/admin", r#"{"version": 1, "avatarStyle": "manual"}"#, "400 InvalidAvatarError", "400 MissingContent"),
    ("PUT /user/admin", r#"{"version": 1, "avatarStyle": "painted"}"#, "400 InvalidAvatarError", "422 JsonDataError"),
    ("PUT /user/admin", r#"{"version": 1, "rank": "nobody"}"#, "400 InvalidRankError", "422 JsonDataError"),
    ("DELETE /user/admin", r#"{"version": 2}"#, "409 IntegrityError", "409 ResourceModified"),
    ("GET /user-tokens/absent", "", "404 UserNotFoundError", "404 UserNotFound"),
    ("POST /user-token/admin", r#"{"expirationTime": "soon"}"#, "400 InvalidExpirationError", "422 JsonDataError"),
    ("DELETE /user-token/admin/absent", "", "404 NotFoundError", "404 UserTokenNotFound"),
    ("GET /password-reset/admin", "", "400 ValidationError", "500 MissingSmtpInfo"),
    ("POST /password-reset/admin", r#"{"token": "guess"}"#, "400 ValidationError", "401 UnauthorizedPasswordReset"),
];

#[test]
fn each_failure_has_its_dialects_status_and_name_and_changes_nothing() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&png(1), &["cat", "dog"]);
    admin
        .post("/pool", json!({"names": ["trip"], "category": "default"}))
        .ok();
    admin
        .post("/comments", json!({"postId": 1, "text": "x"}))
        .ok();
    let state =
        || ["/snapshots", "/posts", "/tags", "/pools", "/users"].map(|path| admin.get(path).ok());
    let before = state();
    for (request, body, szurubooru, oxibooru) in TABLE {
        let (method, path) = request.split_once(' ').unwrap();
        for (prefix, expected) in [("/api", szurubooru), ("/oxibooru/api", oxibooru)] {
            let (status, name) = expected.split_once(' ').unwrap();
            let reply = admin
                .at(prefix)
                .send(method, path, "application/json", body.as_bytes());
            assert!(!reply.refused(status.parse().unwrap(), name).is_empty());
        }
    }
    assert_eq!(state(), before);
}

#[test]
fn an_empty_login_is_a_visitor() {
    let site = Site::new();
    let server = site.serve(&["--public"]);
    for scheme in ["Token", "Basic"] {
        let client = server.api().with_credentials(scheme, "", "");
        assert_eq!(client.get("/posts").ok()["total"], 0);
        client.get("/snapshots").refused(403, "AuthError");
    }
}

#[test]
fn a_broken_header_or_form_is_a_json_error_too() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    for header in ["Basic !!!", "Bearer abc", "Token", "Basic YWRtaW4="] {
        let client = server.api().with_header("Authorization", header);
        client.get("/posts").refused(400, "ValidationError");
        client
            .at("/oxibooru/api")
            .get("/posts")
            .refused(401, "MalformedCredentials");
    }
    admin
        .send("POST", "/posts", "multipart/form-data", b"x")
        .refused(400, "ValidationError");
    let (kind, form) =
        crate::support::Client::form(&json!({"safety": "safe"}), &[("content", &png(1))]);
    admin
        .send("POST", "/posts", kind, &form[..form.len() - 40])
        .refused(400, "InvalidPostContentError");
    let huge = json!({"text": "x".repeat(9 << 20), "postId": 1});
    assert!(
        admin
            .post("/comments", huge)
            .refused(413, "ValidationError")
            .contains("8 MB")
    );
    assert_eq!(site.files("data/files"), [""; 0]);
}
