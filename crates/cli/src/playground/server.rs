//! Who is answered, and with what.

use std::convert::Infallible;
use std::net::{Shutdown, TcpListener};
use std::path::PathBuf;
use std::time::Duration;
use std::{env, io, thread};

use super::http::{JSON, Request, Response, Status};
use super::question::Question;
use super::seats::{Client, Seats};
use super::{answers, worker};

const CONNECTIONS: usize = 64;
/// A page asks three questions at a time.
const WORKERS: usize = 6;

/// The path, media type and contents of each file of the page.
const FILES: [(&str, &str, &[u8]); 8] = [
    ("/", "text/html", include_bytes!("page/index.html")),
    ("/style.css", "text/css", include_bytes!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_bytes!("page/icon.svg")),
    ("/main.js", "text/javascript", include_bytes!("page/main.js")),
    ("/api.js", "text/javascript", include_bytes!("page/api.js")),
    ("/state.js", "text/javascript", include_bytes!("page/state.js")),
    ("/text.js", "text/javascript", include_bytes!("page/text.js")),
    ("/views.js", "text/javascript", include_bytes!("page/views.js")),
];

struct Server {
    port: u16,
    program: PathBuf,
    workers: Seats,
}

/// Answers requests for as long as the process lives.
pub(crate) fn serve(listener: &TcpListener) -> io::Result<Infallible> {
    let port = listener.local_addr()?.port();
    let server = &Server { port, program: env::current_exe()?, workers: Seats::new(WORKERS) };
    let connections = Seats::new(CONNECTIONS);
    thread::scope(|scope| {
        loop {
            let Ok((stream, _)) = listener.accept() else {
                // Such as too many open files, which passes.
                thread::sleep(Duration::from_millis(50));
                continue;
            };
            let client = Client::new(stream);
            let (seat, unseated) = connections.take(&client);
            // A failure from here on costs one client its connection, and there is no one to tell.
            let _ = unseated.map(|other| other.shutdown(Shutdown::Both));
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let _ = server.attend(&client);
                drop(seat);
            });
        }
    })
}

impl Server {
    fn attend(&self, client: &Client) -> io::Result<()> {
        let Some(request) = Request::read(client) else { return Ok(()) };
        let is_head = request.as_ref().is_ok_and(|request| request.method == "HEAD");
        let (Ok(response) | Err(response)) = request.and_then(|it| self.respond(it, client));
        response.send(client, !is_head)
    }

    fn respond(&self, request: Request<'_>, client: &Client) -> Result<Response, Response> {
        self.admit(&request)?;
        let not_found = || Status::NotFound.because("there is nothing here");
        match (&*request.method, &*request.path) {
            ("POST", "/answer") => self.answer(request, client),
            ("GET" | "HEAD", "/flavors") => {
                Ok(Response::ok(JSON, answers::flavors().to_string().into_bytes()))
            }
            ("GET" | "HEAD", wanted) => (FILES.iter().find(|(path, ..)| *path == wanted))
                .map(|&(_, media_type, contents)| Response::ok(media_type, contents))
                .ok_or_else(not_found),
            _ => Err(not_found()),
        }
    }

    /// Another site's page shows in `Origin`, or in `Host` if it has pointed its name at 127.0.0.1.
    fn admit(&self, request: &Request<'_>) -> Result<(), Response> {
        let host = request.header("host")?.unwrap_or_default().to_ascii_lowercase();
        let (name, port) = host.split_once(':').unwrap_or((&host, "80"));
        if !matches!(name, "127.0.0.1" | "localhost") || port != self.port.to_string() {
            let reason = format!("the playground is at http://127.0.0.1:{}/ only", self.port);
            return Err(Status::Forbidden.because(reason));
        }
        if request.header("origin")?.is_some_and(|origin| origin != format!("http://{host}")) {
            return Err(Status::Forbidden.because("the playground answers only its own page"));
        }
        Ok(())
    }

    fn answer(&self, request: Request<'_>, client: &Client) -> Result<Response, Response> {
        // No form can send this type, so that another site's is refused even without an `Origin`.
        if request.header("content-type")?.and_then(|it| it.split(';').next()) != Some(JSON) {
            return Err(Status::UnsupportedMediaType.because("the request must be JSON"));
        }
        let question = Question::read(&request.body()?)?;
        let (seat, _) = self.workers.take(client);
        worker::ask(&self.program, &question, client, &seat)
    }
}
