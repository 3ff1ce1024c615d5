use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::Child;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, run};

/// A server on a free port of the loopback address, which ends when this is dropped.
struct Playground {
    process: Child,
    host: String,
    _folder: Sandbox,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Playground {
    fn start() -> Playground {
        let folder = Sandbox::new();
        let mut process = folder.spawn("playground --port 0");
        let mut url = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut url).unwrap();
        let port = url.strip_prefix("http://127.0.0.1:").unwrap().strip_suffix("/\n").unwrap();
        Playground { process, host: format!("127.0.0.1:{port}"), _folder: folder }
    }

    fn port(&self) -> &str {
        self.host.split_once(':').unwrap().1
    }

    /// `HOST` and `PORT` in `request` stand for the server's.
    fn send(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = request.replace("HOST", &self.host).replace("PORT", self.port());
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    fn get(&self, path: &str, headers: &str) -> Reply {
        Reply::from(self.send(&format!("GET {path} HTTP/1.1\r\n{headers}\r\n\r\n")))
    }

    fn post(&self, headers: &str, body: &str) -> TcpStream {
        self.send(&format!("POST /answer HTTP/1.1\r\nHost: HOST\r\n{headers}\r\n\r\n{body}"))
    }

    fn pose(&self, question: &Value) -> TcpStream {
        let body = question.to_string();
        self.post(&format!("{JSON}\r\nContent-Length: {}", body.len()), &body)
    }

    fn ask(&self, question: &Value) -> Reply {
        self.pose(question).into()
    }

    #[track_caller]
    fn still_answers(&self) {
        let answer = self.ask(&matching("b", &["ab"], None)).json();
        assert_eq!(answer["texts"][0]["answers"][1]["matches"], json!([[[1, 2]]]));
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl From<TcpStream> for Reply {
    fn from(mut stream: TcpStream) -> Reply {
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }
}

impl Reply {
    #[track_caller]
    fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    fn refuses(&self, status: u16, reason: &str) {
        assert!(self.status == status && self.body.contains(reason), "{} {}", self.head, self.body);
    }
}

const JSON: &str = "Content-Type: application/json";

fn matching(pattern: &str, texts: &[&str], template: Option<&str>) -> Value {
    json!({"pattern": pattern, "topic": {"matches": {"texts": texts, "template": template}}})
}

/// Each text runs into the step limit, in each flavor that has backreferences.
fn laborious() -> Value {
    matching(r"^(a*)*(a*)*(a*)*\1\2\3$", &[&*("a".repeat(499) + "!"); 32], Some("x"))
}

#[test]
fn serves_the_page_under_a_strict_policy() {
    let playground = Playground::start();
    let page = playground.get("/", "Host: localhost:PORT");
    assert!(page.status == 200 && page.body.contains("<title>polyrex playground"));
    let missing = playground.get("/../Cargo.toml", "Host: HOST");
    missing.refuses(404, "nothing here");
    for head in [page.head, missing.head] {
        assert!(head.contains("Content-Security-Policy: default-src 'none'; script-src 'self';"));
        assert!(head.contains("nosniff") && !head.contains("unsafe") && !head.contains("Access-"));
    }
    let head = Reply::from(playground.send("HEAD / HTTP/1.1\r\nHost: HOST\r\n\r\n"));
    assert_eq!((head.status, &*head.body), (200, ""));
    run(&format!("playground --port {}", playground.port())).fails_with("--port 0");
}

#[test]
fn flavors_share_a_report_on_backtracking() {
    let flavors = ["java", "python", "re2", "xsd"];
    let question = json!({"pattern": r"^(a+)+\z", "topic": "backtracking", "flavors": flavors});
    let answer = Playground::start().ask(&question).json();
    let gist = |it: &Value| json!([it["flavors"], it["growth"], it["rewrite"]]);
    assert_eq!(
        answer["reports"].as_array().unwrap().iter().map(gist).collect::<Value>(),
        json!([[["java", "python"], "exponential", r"^(a+)\z"], [["re2"], "linear", null]])
    );
    assert_eq!(answer["defences"][0]["flavors"], json!(["java"]));
}

#[test]
fn flavors_agree_only_if_every_match_does() {
    let mut question = matching("X|a|ab", &["xab"], None);
    question["flavors"] = json!(["java", "perl", "ere", "xsd"]);
    question["flags"] = json!("i");
    let answer = Playground::start().ask(&question).json();
    assert_eq!(answer["rejections"][0]["flavors"], json!(["xsd"]));
    let answers = &answer["texts"][0]["answers"];
    assert_eq!(answers[0]["flavors"], json!(["java", "perl"]));
    assert_eq!(answers[0]["matches"], json!([[[0, 1]], [[1, 2]]]));
    assert_eq!(answers[1]["matches"], json!([[[0, 1]], [[1, 3]]]));
}

#[test]
fn compares_and_translates_as_the_commands_do() {
    let playground = Playground::start();
    let question = json!({"pattern": "a$", "flavors": ["java", "perl"], "topic": "differences"});
    let printed: Value = serde_json::from_str(&run("compare --json -f java,perl a$").out).unwrap();
    assert_eq!(playground.ask(&question).json(), printed);

    let topic = json!({"translations": {"from": "bre", "match_only": false}});
    let answer = playground.ask(&json!({"pattern": r"a\{2\}", "topic": topic})).json();
    let is_java = |it: &&Value| it["targets"].as_array().unwrap().contains(&json!("java"));
    let java = answer["translations"].as_array().unwrap().iter().find(is_java).unwrap();
    assert_eq!(java["pattern"], run(r"translate --from bre --to java a\{2\}").out.trim_end());
}

#[test]
fn refuses_a_foreign_host_or_origin() {
    let playground = Playground::start();
    for host in ["other.test:PORT", "127.0.0.1.other.test:PORT", "127.0.0.1", "HOST0", ""] {
        playground.get("/", &format!("Host: {host}")).refuses(403, "127.0.0.1");
    }
    playground.get("/", "Accept: */*").refuses(403, "127.0.0.1");
    playground.get("/", "Host: HOST\r\nHost: other.test").refuses(400, "repeated");
    for origin in ["http://other.test", "null", "http://127.0.0.1", "https://HOST", "http://HOST0"]
    {
        let headers = format!("Origin: {origin}\r\n{JSON}\r\nContent-Length: 2");
        Reply::from(playground.post(&headers, "{}")).refuses(403, "its own page");
    }
    assert_eq!(playground.get("/", "Host: HOST\r\nOrigin: http://HOST").status, 200);
    let form = playground.post("Content-Type: text/plain\r\nContent-Length: 2", "{}");
    Reply::from(form).refuses(415, "JSON");
}

#[test]
fn refuses_what_is_malformed() {
    let playground = Playground::start();
    Reply::from(playground.send("\x16\x03\x01\n\n")).refuses(400, "");
    for (framing, status) in [("Content-Length: -1", 400), ("Transfer-Encoding: chunked", 411)] {
        assert_eq!(
            Reply::from(playground.post(&format!("{JSON}\r\n{framing}"), "")).status,
            status
        );
    }
    playground.ask(&json!({"pattern": "a"})).refuses(400, "topic");
    let question = json!({"pattern": "a", "flags": "cobol=i", "topic": "differences"});
    playground.ask(&question).refuses(400, "unknown flavor");
    playground.still_answers();
}

#[test]
fn refuses_what_is_too_large() {
    let (playground, long) = (Playground::start(), "a".repeat(40_000));
    playground.get("/", &format!("Host: HOST\r\nCookie: {long}")).refuses(431, "");
    playground.get("/", &"Accept: a\r\n".repeat(100)).refuses(431, "");
    let huge = playground.post(&format!("{JSON}\r\nContent-Length: 4000000000"), &long);
    Reply::from(huge).refuses(413, "128 KiB");
    playground.ask(&matching(&long, &[], None)).refuses(413, "bytes of pattern");
    playground.ask(&matching("a", &[&long], None)).refuses(413, "bytes of text");
    playground.ask(&matching("a", &[""; 33], None)).refuses(413, "32 texts");
    playground.ask(&matching("a", &[], Some(&long))).refuses(413, "bytes of template");
}

#[test]
fn bounds_what_a_small_question_can_make() {
    let (playground, text) = (Playground::start(), "a".repeat(16_000));
    playground.ask(&matching("a", &[&text], Some(&"$`".repeat(500)))).refuses(422, "template");
    playground.ask(&matching("a", &[&text], Some(&"b".repeat(10)))).refuses(422, "template");
    let mut question = matching(&"()".repeat(2000), &[&text[..300]], None);
    question["flavors"] = json!(["java"]);
    playground.ask(&question).refuses(422, "the answer is over");
    let many = &playground.ask(&matching("a", &[&text], None)).json()["texts"][0]["answers"][1];
    assert_eq!((many["matches"].as_array().unwrap().len(), &many["has_more"]), (200, &json!(true)));
}

#[test]
fn a_limit_is_not_shown_as_no_match() {
    let mut question = laborious();
    question["topic"]["matches"]["texts"].as_array_mut().unwrap().truncate(1);
    question["flavors"] = json!(["java"]);
    let answer = Playground::start().ask(&question).json();
    assert_eq!(answer["texts"][0]["answers"][0]["error"]["kind"], "limit");
}

#[test]
fn slow_clients_hold_up_no_one_and_are_cut_off() {
    let playground = Playground::start();
    let crowd: Vec<TcpStream> = (0..100).map(|_| playground.send("GET / HT")).collect();
    let stalled = playground.post(&format!("{JSON}\r\nContent-Length: 9"), "{");
    playground.still_answers();
    Reply::from(stalled).refuses(408, "too slowly");
    // The first was dropped to make room, with no word.
    assert_eq!((&crowd[0]).read(&mut [0]).unwrap_or(0), 0);
    // The last kept its place, until its time for the headers ran out.
    assert_eq!((&crowd[99]).read(&mut [0]).unwrap_or(0), 0);
}

#[test]
fn laborious_questions_give_way() {
    let playground = Playground::start();
    let (sender, replies) = std::sync::mpsc::channel();
    for _ in 0..7 {
        let (mut stream, sender) = (playground.pose(&laborious()), sender.clone());
        std::thread::spawn(move || {
            let mut response = String::new();
            let _ = stream.read_to_string(&mut response);
            let _ = sender.send(response);
        });
    }
    assert!(replies.recv().unwrap().ends_with("gave way to newer questions"));
    playground.still_answers();
}

#[cfg(target_os = "linux")]
#[test]
fn work_stops_when_the_client_hangs_up() {
    use std::time::Duration;

    let playground = Playground::start();
    // The server's children that have not exited, by `pid (name) state parent`.
    let has_worker = || {
        let parent = playground.process.id().to_string();
        let stats = std::fs::read_dir("/proc").unwrap().flatten();
        stats.flat_map(|entry| std::fs::read_to_string(entry.path().join("stat"))).any(|stat| {
            let fields: Vec<&str> = stat.rsplit(") ").next().unwrap().split(' ').collect();
            fields[0] != "Z" && fields.get(1) == Some(&&*parent)
        })
    };
    // Less than the ten seconds after which a worker is killed in any case.
    let comes_to_be = |wanted| {
        (0..250).any(|_| {
            std::thread::sleep(Duration::from_millis(20));
            has_worker() == wanted
        })
    };
    let mut stream = playground.pose(&laborious());
    assert!(comes_to_be(true));
    stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(stream.read(&mut [0]).unwrap_or(0), 0);
    assert!(comes_to_be(false));
}

#[test]
fn a_client_that_expects_100_continue_gets_it_unless_it_is_refused() {
    let (playground, body) = (Playground::start(), matching("a", &["a"], None).to_string());
    let headers = |length| format!("{JSON}\r\nExpect: 100-continue\r\nContent-Length: {length}");
    let mut stream = playground.post(&headers(body.len()), "");
    let mut interim = [0; 25];
    stream.read_exact(&mut interim).unwrap();
    assert_eq!(&interim, b"HTTP/1.1 100 Continue\r\n\r\n");
    stream.write_all(body.as_bytes()).unwrap();
    assert_eq!(Reply::from(stream).json()["texts"][0]["text"], "a");
    Reply::from(playground.post(&headers(1 << 20), "")).refuses(413, "128 KiB");
}
