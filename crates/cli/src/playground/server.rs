//! Who is answered, and with what.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{env, io, net};

use hyper::StatusCode;
use hyper::header::{CONTENT_TYPE, HOST, ORIGIN};
use tokio::net::TcpListener;

use super::http::{self, JSON, Request, Response, header, refusal};
use super::limiter::Limiter;
use super::question::Question;
use super::{answers, worker};

const CONNECTIONS: usize = 64;
/// A page asks four questions at a time.
const WORKERS: usize = 6;

/// The path, media type and contents of each file of the page.
const FILES: [(&str, &str, &[u8]); 10] = [
    ("/", "text/html", include_bytes!("page/index.html")),
    ("/style.css", "text/css", include_bytes!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_bytes!("page/icon.svg")),
    ("/main.js", "text/javascript", include_bytes!("page/main.js")),
    ("/api.js", "text/javascript", include_bytes!("page/api.js")),
    ("/findings.js", "text/javascript", include_bytes!("page/findings.js")),
    ("/growth.js", "text/javascript", include_bytes!("page/growth.js")),
    ("/state.js", "text/javascript", include_bytes!("page/state.js")),
    ("/text.js", "text/javascript", include_bytes!("page/text.js")),
    ("/views.js", "text/javascript", include_bytes!("page/views.js")),
];

struct Server {
    port: u16,
    program: PathBuf,
    connections: Limiter,
    workers: Limiter,
}

/// Answers requests for as long as the process lives.
#[tokio::main(flavor = "current_thread")]
pub(crate) async fn serve(listener: net::TcpListener) -> io::Result<Infallible> {
    let server = Arc::new(Server {
        port: listener.local_addr()?.port(),
        program: env::current_exe()?,
        connections: Limiter::new(CONNECTIONS),
        workers: Limiter::new(WORKERS),
    });
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // Such as too many open files, which passes.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        let server = server.clone();
        tokio::spawn(async move {
            server.connections.run(http::attend(stream, |request| server.respond(request))).await
        });
    }
}

impl Server {
    async fn respond(&self, request: Request) -> Result<Response, Response> {
        self.admit(&request)?;
        let not_found = || refusal(StatusCode::NOT_FOUND, "there is nothing here");
        match (request.method().as_str(), request.uri().path()) {
            ("POST", "/answer") => self.answer(request).await,
            ("GET" | "HEAD", "/flavors") => Ok(Response::ok(JSON, answers::flavors().to_string())),
            ("GET" | "HEAD", wanted) => (FILES.iter().find(|(path, ..)| *path == wanted))
                .map(|&(_, media_type, contents)| Response::ok(media_type, contents))
                .ok_or_else(not_found),
            _ => Err(not_found()),
        }
    }

    /// Another site's page shows in `Origin`, or in `Host` if it has pointed its name at 127.0.0.1.
    fn admit(&self, request: &Request) -> Result<(), Response> {
        let host = header(request, HOST)?.unwrap_or_default().to_ascii_lowercase();
        let (name, port) = host.split_once(':').unwrap_or((&host, "80"));
        if !matches!(name, "127.0.0.1" | "localhost") || port != self.port.to_string() {
            let reason = format!("the playground is at http://127.0.0.1:{}/ only", self.port);
            return Err(refusal(StatusCode::FORBIDDEN, reason));
        }
        if header(request, ORIGIN)?.is_some_and(|origin| origin != format!("http://{host}")) {
            return Err(refusal(StatusCode::FORBIDDEN, "the playground answers only its own page"));
        }
        Ok(())
    }

    async fn answer(&self, request: Request) -> Result<Response, Response> {
        // No form can send this type, so that another site's is refused even without an `Origin`.
        if header(&request, CONTENT_TYPE)?.and_then(|it| it.split(';').next()) != Some(JSON) {
            return Err(refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the request must be JSON"));
        }
        let question = Question::read(&http::body(request).await?)?;
        let gave_way =
            || refusal(StatusCode::SERVICE_UNAVAILABLE, "this gave way to newer questions");
        self.workers.run(worker::ask(&self.program, &question)).await.ok_or_else(gave_way)?
    }
}
