//! One request to a connection, of bounded size and time.

use std::convert::Infallible;
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::StatusCode;
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::HeaderName;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{self, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

/// Browsers send the cookies of every other program on localhost too.
const HEAD_BYTES: usize = 32 << 10;
const HEADERS: usize = 64;
const BODY_BYTES: u64 = 128 << 10;
/// For the headers to arrive, and again for the body.
const TRANSFER_TIME: Duration = Duration::from_secs(5);
/// For those two, the work, and the response to be taken.
const CONNECTION_TIME: Duration = Duration::from_secs(25);

const FIXED_HEADERS: [(&str, &str); 6] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'; trusted-types 'none'",
    ),
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
    ("Cache-Control", "no-store"),
];

pub(super) const JSON: &str = "application/json";

pub(super) type Request = hyper::Request<Incoming>;

pub(super) struct Response {
    status: StatusCode,
    media_type: &'static str,
    body: Bytes,
}

impl Response {
    pub(super) fn ok(media_type: &'static str, body: impl Into<Bytes>) -> Response {
        Response { status: StatusCode::OK, media_type, body: body.into() }
    }

    fn with_headers(self) -> hyper::Response<Full<Bytes>> {
        let media_type = format!("{}; charset=utf-8", self.media_type);
        let head =
            hyper::Response::builder().status(self.status).header("Content-Type", media_type);
        let head = FIXED_HEADERS.iter().fold(head, |head, &(name, value)| head.header(name, value));
        head.body(self.body.into()).expect("the headers are constants")
    }
}

/// A refusal, in words that the page shows.
pub(super) fn refusal(status: StatusCode, reason: impl Into<String>) -> Response {
    Response { status, media_type: "text/plain", body: reason.into().into() }
}

/// Reads a request and sends what `respond` makes of it. If the client hangs up first, as the page
/// does when a question has gone stale, the future of `respond` is dropped.
pub(super) async fn attend<F>(mut stream: TcpStream, respond: impl Fn(Request) -> F)
where
    F: Future<Output = Result<Response, Response>>,
{
    let service = service_fn(|request| {
        let outcome = respond(request);
        async {
            let (Ok(response) | Err(response)) = outcome.await;
            Ok::<_, Infallible>(response.with_headers())
        }
    });
    let mut http = http1::Builder::new();
    http.keep_alive(false).title_case_headers(true).timer(TokioTimer::new());
    http.max_header_size(HEAD_BYTES).max_headers(HEADERS).header_read_timeout(TRANSFER_TIME);
    // A failure costs one client its connection, and there is no one to tell.
    let _ =
        timeout(CONNECTION_TIME, http.serve_connection(TokioIo::new(&mut stream), service)).await;
    // To close with input unread resets the connection, and the client may lose the response.
    let _ = stream.shutdown().await;
    let _ = timeout(TRANSFER_TIME, io::copy(&mut stream, &mut io::sink())).await;
}

/// The value of the header `name`, which may not be repeated.
pub(super) fn header(request: &Request, name: HeaderName) -> Result<Option<&str>, Response> {
    let mut values = request.headers().get_all(&name).iter();
    match (values.next(), values.next()) {
        (first, None) => Ok(first.map(|value| value.to_str().unwrap_or_default())),
        _ => Err(refusal(StatusCode::BAD_REQUEST, format!("the {name} header is repeated"))),
    }
}

/// Nothing of the body is read before this, so a request can be refused at no cost.
pub(super) async fn body(request: Request) -> Result<Bytes, Response> {
    let Some(length) = request.body().size_hint().exact() else {
        return Err(refusal(StatusCode::LENGTH_REQUIRED, "the request must give its length"));
    };
    if length > BODY_BYTES {
        let reason = format!("the request is over {} KiB", BODY_BYTES >> 10);
        return Err(refusal(StatusCode::PAYLOAD_TOO_LARGE, reason));
    }
    match timeout(TRANSFER_TIME, request.into_body().collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(_)) => Err(refusal(StatusCode::BAD_REQUEST, "the request is cut short")),
        Err(_) => Err(refusal(StatusCode::REQUEST_TIMEOUT, "the request came too slowly")),
    }
}
