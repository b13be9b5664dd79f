//! Refusing requests that do not come from our own page.
//!
//! Any site that the user visits can make the browser send requests to this computer. The browser marks them with their origin.
//! A site that has its own name point to this computer is known by the `Host` header.

use oxhttp::model::{Method, Request};

/// Returns the reason to refuse a request, if there is one.
pub fn refusal<B>(request: &Request<B>) -> Option<&'static str> {
    let header =
        |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    let host = header("host").unwrap_or_default();
    // The port may be another than ours, if it is forwarded.
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    if !["127.0.0.1", "localhost", "[::1]"].contains(&name) {
        return Some("the page is served only under the names 127.0.0.1 and localhost");
    }
    let is_foreign =
        header("origin").is_some_and(|origin| origin.strip_prefix("http://") != Some(host));
    // A link on another site may lead to the page itself.
    let is_link = request.method() == Method::GET && request.uri().path() == "/";
    let is_sent_by_other =
        header("sec-fetch-site").is_some_and(|site| !["same-origin", "none"].contains(&site));
    if is_foreign || (is_sent_by_other && !is_link) {
        return Some("requests from other sites are refused");
    }
    // No form can send this type, and a script of another site must ask first.
    let is_json = header("content-type").is_some_and(|kind| kind.starts_with("application/json"));
    (request.method() == Method::POST && !is_json)
        .then_some("an action must be sent as application/json")
}
