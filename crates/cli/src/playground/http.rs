//! As much HTTP as one page needs: one request to a connection, of bounded size and time.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

/// Browsers send the cookies of every other program on localhost too.
const HEAD_BYTES: u64 = 32 << 10;
const HEADERS: usize = 64;
const BODY_BYTES: usize = 128 << 10;
/// For a whole request to arrive, and again for the response to be taken.
const TRANSFER_TIME: Duration = Duration::from_secs(5);

const FIXED_HEADERS: &str = "\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
        img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
        frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Referrer-Policy: same-origin\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

pub(super) const JSON: &str = "application/json";

#[derive(Clone, Copy, Debug)]
pub(super) enum Status {
    Ok = 200,
    BadRequest = 400,
    Forbidden = 403,
    NotFound = 404,
    RequestTimeout = 408,
    LengthRequired = 411,
    ContentTooLarge = 413,
    UnsupportedMediaType = 415,
    UnprocessableContent = 422,
    HeadersTooLarge = 431,
    Unavailable = 503,
}

pub(super) struct Response {
    status: Status,
    media_type: &'static str,
    body: Cow<'static, [u8]>,
}

impl Status {
    /// A refusal, in words that the page shows.
    pub(super) fn because(self, reason: impl Into<String>) -> Response {
        Response { status: self, media_type: "text/plain", body: reason.into().into_bytes().into() }
    }
}

impl Response {
    pub(super) fn ok(media_type: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Response {
        Response { status: Status::Ok, media_type, body: body.into() }
    }

    /// Sends the response, and ends the connection.
    pub(super) fn send(&self, stream: &TcpStream, with_body: bool) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {} \r\nContent-Type: {}; charset=utf-8\r\nContent-Length: {}\r\n{FIXED_HEADERS}\r\n",
            self.status as u16,
            self.media_type,
            self.body.len()
        );
        let body = if with_body { &self.body[..] } else { &[] };
        let mut timed = Timed::new(stream);
        timed.write_all(&[head.as_bytes(), body].concat())?;
        stream.shutdown(Shutdown::Write)?;
        // To close with input unread resets the connection, and the client may lose the response.
        io::copy(&mut timed, &mut io::sink()).map(drop)
    }
}

/// A request whose body is still unread, so that it can be refused at no cost.
pub(super) struct Request<'a> {
    pub method: String,
    pub path: String,
    headers: Vec<(String, String)>,
    rest: BufReader<Timed<'a>>,
}

impl<'a> Request<'a> {
    /// `None` if the client sends nothing, as on the spare connections that browsers open.
    pub(super) fn read(stream: &'a TcpStream) -> Option<Result<Request<'a>, Response>> {
        let mut input = BufReader::new(Timed::new(stream));
        input.fill_buf().is_ok_and(|bytes| !bytes.is_empty()).then(|| Request::parse(input))
    }

    fn parse(mut input: BufReader<Timed<'a>>) -> Result<Request<'a>, Response> {
        let too_large = || Status::HeadersTooLarge.because("the headers are too large");
        let mut head = Vec::new();
        let mut limited = input.by_ref().take(HEAD_BYTES);
        while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
            if limited.read_until(b'\n', &mut head).map_err(unreadable)? == 0 {
                break;
            }
        }
        let mut headers = [httparse::EMPTY_HEADER; HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        match parsed.parse(&head) {
            Ok(httparse::Status::Complete(_)) => {}
            Ok(_) if limited.limit() == 0 => return Err(too_large()),
            Err(httparse::Error::TooManyHeaders) => return Err(too_large()),
            _ => return Err(Status::BadRequest.because("this is not an HTTP request")),
        }
        let owned = |header: &httparse::Header<'_>| {
            (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).into_owned())
        };
        Ok(Request {
            method: parsed.method.unwrap_or_default().to_owned(),
            path: parsed.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            headers: parsed.headers.iter().map(owned).collect(),
            rest: input,
        })
    }

    /// The value of the header `name`, which is in lower case and may not be repeated.
    pub(super) fn header(&self, name: &str) -> Result<Option<&str>, Response> {
        let mut named = self.headers.iter().filter(|(other, _)| other == name);
        match (named.next(), named.next()) {
            (first, None) => Ok(first.map(|(_, value)| value.as_str())),
            _ => Err(Status::BadRequest.because(format!("the {name} header is repeated"))),
        }
    }

    pub(super) fn body(mut self) -> Result<Vec<u8>, Response> {
        let length = self.header("content-length")?.and_then(|length| length.parse().ok());
        let (Some(length), None) = (length, self.header("transfer-encoding")?) else {
            return Err(Status::LengthRequired.because("the request must give its length"));
        };
        if length > BODY_BYTES {
            let reason = format!("the request is over {} KiB", BODY_BYTES >> 10);
            return Err(Status::ContentTooLarge.because(reason));
        }
        let mut body = vec![0; length];
        self.rest.read_exact(&mut body).map_err(unreadable)?;
        Ok(body)
    }
}

fn unreadable(error: io::Error) -> Response {
    match error.kind() {
        ErrorKind::TimedOut | ErrorKind::WouldBlock => {
            Status::RequestTimeout.because("the request came too slowly")
        }
        _ => Status::BadRequest.because("the request is cut short"),
    }
}

/// Whether the client has closed the connection. The page does when a question has gone stale.
pub(super) fn has_hung_up(mut stream: &TcpStream) -> io::Result<bool> {
    stream.set_nonblocking(true)?;
    let read = stream.read(&mut [0; 512]);
    stream.set_nonblocking(false)?;
    Ok(read.map_or_else(|error| error.kind() != ErrorKind::WouldBlock, |count| count == 0))
}

/// A stream with one deadline for all its calls, which a trickle of bytes does not put off.
struct Timed<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
}

impl Timed<'_> {
    fn new(stream: &TcpStream) -> Timed<'_> {
        Timed { stream, deadline: Instant::now() + TRANSFER_TIME }
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.saturating_duration_since(Instant::now());
        if left.is_zero() { Err(ErrorKind::TimedOut.into()) } else { Ok(left) }
    }
}

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.set_read_timeout(Some(self.time_left()?))?;
        self.stream.read(buffer)
    }
}

impl Write for Timed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(Some(self.time_left()?))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
