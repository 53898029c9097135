//! `lossbook serve`: the drop page, on this computer alone.

mod answers;
mod guard;

use std::io::IsTerminal;
use std::net::Ipv4Addr;
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::extract::{Path, Query, Request, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::messages::say;
use answers::Progress;

const USUAL_PORT: u16 = 8734;
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// Further uploads wait their turn unread, so that memory stays bounded.
const AT_ONCE: usize = 2;

/// Serve a page on this computer, on which a spreadsheet can be dropped
#[derive(clap::Args)]
pub struct Arguments {
    /// The port; 0 takes any free one [default: 8734, or any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open the browser
    #[arg(long)]
    no_open: bool,
}

struct Server {
    turns: Arc<Semaphore>,
    progress: Progress,
}

/// The query of an upload: `name`, `job`, and `set` and `correct` any number of times.
type Parameters = Query<Vec<(String, String)>>;

/// Serves until it is stopped.
pub fn run(arguments: &Arguments) -> Result<()> {
    let bind = |port: u16| std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = arguments
        .port
        .map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind)
        .context("cannot listen on that port; choose another with --port")?;
    listener.set_nonblocking(true)?;
    let port = listener.local_addr()?.port();
    let asset = |kind: &'static str, text: &'static str| {
        get(move || async move { ([(header::CONTENT_TYPE, kind)], text) })
    };
    let routes = Router::new()
        .route("/", get(async || Html(include_str!("page.html"))))
        .route("/page.css", asset("text/css", include_str!("page.css")))
        .route("/page.js", asset("text/javascript; charset=utf-8", include_str!("page.js")))
        .route(
            "/templates",
            get(async || {
                as_json(StatusCode::OK, &json!(lossbook::templates().collect::<Vec<_>>()))
            }),
        )
        .route("/templates/{name}", get(template))
        .route(
            "/progress/{job}",
            get(async |State(server): State<Arc<Server>>, Path(job): Path<String>| {
                as_json(StatusCode::OK, &json!(server.progress.share_done(&job)))
            }),
        )
        .route(
            "/run",
            post(async |server, parameters, request| {
                upload(server, parameters, request, answers::run).await
            }),
        )
        .route(
            "/sources",
            post(async |server, parameters, request| {
                upload(server, parameters, request, answers::sources).await
            }),
        )
        .route("/sources.js", asset("text/javascript; charset=utf-8", include_str!("sources.js")))
        .route("/make.js", asset("text/javascript; charset=utf-8", include_str!("make.js")))
        .route(
            "/verify",
            post(async |server, parameters, request| {
                upload(server, parameters, request, answers::verify).await
            }),
        )
        .layer(middleware::from_fn_with_state(port, guard::own_page_only))
        .with_state(Arc::new(Server {
            turns: Arc::new(Semaphore::new(AT_ONCE)),
            progress: Progress::default(),
        }));

    let address = format!("http://127.0.0.1:{port}/");
    say(&format!("lossbook is at {address}\nPress Ctrl-C to stop.\n"));
    if !arguments.no_open && std::io::stdout().is_terminal() {
        // Without a browser, the address above still serves.
        let _ = open::that_detached(&address);
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await
    })?)
}

fn as_json(status: StatusCode, value: &Value) -> Response {
    (status, [(header::CONTENT_TYPE, "application/json")], value.to_string()).into_response()
}

fn refusal(status: StatusCode, code: &str, message: &str) -> Response {
    let error = json!({"where": "", "message": message, "code": code, "severity": "action"});
    as_json(status, &json!({"errors": [error]}))
}

async fn template(Path(name): Path<String>) -> Response {
    match lossbook::template(name.trim_end_matches(".xlsx")) {
        Ok(bytes) => ([(header::CONTENT_TYPE, XLSX)], bytes).into_response(),
        Err(error) => as_json(StatusCode::NOT_FOUND, &answers::errors(&error)),
    }
}

async fn upload(
    State(server): State<Arc<Server>>,
    Query(parameters): Parameters,
    request: Request,
    answer: answers::Answer,
) -> Response {
    let too_large = || {
        refusal(
            StatusCode::PAYLOAD_TOO_LARGE,
            "over-limit",
            &format!(
                "the file is over the limit of {} MB, or did not arrive whole",
                lossbook::MAX_INPUT_BYTES / 1_000_000
            ),
        )
    };
    let stated = request
        .headers()
        .get(header::CONTENT_LENGTH)
        .and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    if stated.is_some_and(|length| length > lossbook::MAX_INPUT_BYTES) {
        return too_large();
    }
    let turn = server.turns.clone().acquire_owned().await;
    let Ok(bytes) =
        axum::body::to_bytes(request.into_body(), lossbook::MAX_INPUT_BYTES as usize).await
    else {
        return too_large();
    };
    let work = move || {
        // The turn lasts as long as the work, even if the browser has gone.
        let _turn = turn;
        answer(&bytes, &parameters, &server.progress)
    };
    match tokio::task::spawn_blocking(work).await {
        Ok(Ok(found)) => as_json(StatusCode::OK, &found),
        Ok(Err(error)) => as_json(StatusCode::UNPROCESSABLE_ENTITY, &answers::errors(&error)),
        Err(_) => refusal(
            StatusCode::INTERNAL_SERVER_ERROR,
            "fault",
            "a fault in lossbook stopped this run",
        ),
    }
}
