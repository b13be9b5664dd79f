//! The HTTP server. All that it serves is compiled in, or comes from the model.

use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, channel};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use oxhttp::Server;
use oxhttp::model::{Body, Request, Response, StatusCode};

use super::action::{Action, Order};
use super::board::Board;
use super::frame::{self, Query};
use super::guard::refusal;

/// The most bytes in the body of a request. The library allows 8 KiB of headers.
const MAX_BODY: usize = 4096;
const MAX_CONNECTIONS: usize = 64;
/// A connection that is silent or unread for this long is closed.
const TIMEOUT: Duration = Duration::from_secs(20);
const POLICY: &str =
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const TEXT: &str = "text/plain; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const JSON: &str = "application/json";

/// The path, the type and the text of each part of the page.
const PAGE: [[&str; 3]; 8] = [
    ["/", "text/html; charset=utf-8", include_str!("page/index.html")],
    ["/live.css", "text/css; charset=utf-8", include_str!("page/live.css")],
    ["/icon.svg", "image/svg+xml", include_str!("page/icon.svg")],
    ["/live.js", SCRIPT, include_str!("page/live.js")],
    ["/connection.js", SCRIPT, include_str!("page/connection.js")],
    ["/controls.js", SCRIPT, include_str!("page/controls.js")],
    ["/colours.js", SCRIPT, include_str!("page/colours.js")],
    ["/plot.js", SCRIPT, include_str!("page/plot.js")],
];

/// Starts to serve on the loopback interface, and returns the address. With port 0 it takes any that is free.
pub fn start(port: u16, board: Arc<Board>, orders: SyncSender<Order>) -> Result<SocketAddr> {
    let failure = || format!("cannot listen on port {port}; choose another with --port");
    // The library does not tell which port it has been given, so one is found first.
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .and_then(|trial| trial.local_addr())
        .with_context(failure)?;
    Server::new(move |request| respond(request, &board, &orders))
        .bind(address)
        .with_global_timeout(TIMEOUT)
        .with_max_concurrent_connections(MAX_CONNECTIONS)
        .spawn()
        .with_context(failure)?;
    Ok(address)
}

fn respond(
    request: &mut Request<Body>,
    board: &Board,
    orders: &SyncSender<Order>,
) -> Response<Body> {
    if let Some(reason) = refusal(request) {
        return response(StatusCode::FORBIDDEN, TEXT, reason);
    }
    let answer = |kind, answer: Result<Vec<u8>>| match answer {
        Ok(bytes) => response(StatusCode::OK, kind, bytes),
        Err(error) => response(StatusCode::BAD_REQUEST, TEXT, format!("{error:#}")),
    };
    match (request.method().as_str(), request.uri().path()) {
        ("POST", "/action") => {
            let mut body = Vec::new();
            let read = request.body_mut().take(MAX_BODY as u64 + 1).read_to_end(&mut body);
            if body.len() > MAX_BODY {
                return response(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    TEXT,
                    format!("a request may have {MAX_BODY} bytes"),
                );
            }
            let action = read.map_err(anyhow::Error::from).and_then(|_| Action::parse(&body));
            answer(TEXT, action.and_then(|action| order(orders, action)))
        }
        ("GET", "/frame") => {
            let query = Query(request.uri().query().unwrap_or_default());
            let (number, picture) = board.after(query.number("after").unwrap_or(0) as u64);
            response(
                StatusCode::OK,
                "application/octet-stream",
                frame::encode(number, &picture, query),
            )
        }
        ("GET", "/description") => {
            response(StatusCode::OK, JSON, board.latest().description.to_string())
        }
        ("GET", "/series") => response(StatusCode::OK, JSON, board.latest().series.to_string()),
        ("GET", "/state.nc") => answer("application/x-netcdf", order(orders, Action::Download)),
        (method, path) => match PAGE.iter().find(|[own, ..]| method == "GET" && *own == path) {
            Some([_, kind, text]) => response(StatusCode::OK, kind, *text),
            None => response(StatusCode::NOT_FOUND, TEXT, "there is no such page"),
        },
    }
}

fn order(orders: &SyncSender<Order>, action: Action) -> Result<Vec<u8>> {
    let (sender, answer) = channel();
    orders.try_send((action, sender)).map_err(|_| anyhow!("the model is busy; try again"))?;
    answer.recv().context("the model has stopped")?
}

fn response(status: StatusCode, kind: &str, body: impl Into<Body>) -> Response<Body> {
    Response::builder()
        .status(status)
        .header("content-type", kind)
        .header("content-security-policy", POLICY)
        .header("cross-origin-resource-policy", "same-origin")
        .header("x-content-type-options", "nosniff")
        .header("cache-control", "no-store")
        .body(body.into())
        .expect("the headers are valid")
}
