//! Inputs that would panic, leak, take quadratic time unannounced, or be refused for no good reason.

#![cfg(all(feature = "java", feature = "perl"))]

use std::cell::RefCell;
use std::sync::mpsc;

use polyrex::Flavor::{Java, Perl};
use polyrex::{ErrorKind, Limit, Regex};

#[test]
fn a_match_never_starts_after_its_end_or_before_the_search() {
    let behind = Regex::new(Perl, r"(?<=(?1))(?(DEFINE)(\Kab))").unwrap();
    let spans: Vec<_> = behind
        .find_iter("abab")
        .map(|it| it.map(|it| it.range()).map_err(|it| it.kind()))
        .collect();
    assert_eq!(spans, [Ok(0..2), Err(ErrorKind::Unsupported)]);
    assert!(behind.replace_all("abab", "-").is_err());

    let ahead = Regex::new(Perl, r"(?=(?1))(?(DEFINE)(a\K))").unwrap();
    assert_eq!(ahead.captures("a").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn thousands_of_lookarounds_share_one_room() {
    let look = |code: u32| format!("(?!.{})", char::from_u32(0x4E00 + code).unwrap());
    let regex = Regex::new(Java, &(0..20_000).map(look).collect::<String>()).unwrap();
    assert_eq!(regex.find("ab").unwrap().unwrap().range(), 0..0);
    assert_eq!(regex.find("a\u{4E07}").unwrap().unwrap().range(), 1..1);
}

#[test]
fn a_thread_local_destructor_may_search() {
    struct Farewell(Regex, mpsc::Sender<bool>);
    impl Drop for Farewell {
        fn drop(&mut self) {
            self.1.send(self.0.captures("a1").unwrap().is_some()).unwrap();
        }
    }
    thread_local!(static LAST: RefCell<Option<Farewell>> = const { RefCell::new(None) });

    let (regex, (sender, answers)) = (Regex::new(Java, r"(\w+)(\d+)").unwrap(), mpsc::channel());
    let thread = std::thread::spawn(move || {
        LAST.set(Some(Farewell(regex.clone(), sender)));
        assert!(regex.is_match("b2").unwrap());
    });
    assert!(thread.join().is_ok() && answers.recv().unwrap());
}

#[test]
fn what_rescans_the_text_is_not_called_linear_and_meets_the_step_limit() {
    let text = "a".repeat(20_000);
    for pattern in [r"(?=(.)(?:..)*)", r"(?<=\G.)(?:(?:..)*x|.)|^(.)"] {
        let mut builder = Regex::builder(Java, pattern);
        let regex = builder.step_limit(100_000, 20).build().unwrap();
        assert_eq!(
            builder.require_linear_time(true).build().unwrap_err().kind(),
            ErrorKind::NotLinear
        );
        let outcome = regex.replace_all(&text, "$1").map_err(|error| error.kind());
        assert_eq!(outcome.err(), Some(ErrorKind::Limit(Limit::Steps)), "{pattern}");
    }
}

#[test]
fn a_lookaround_keeps_its_table_while_the_search_start_moves() {
    let mut builder = Regex::builder(Java, r"(?<=\G..)(?=(?:..)*$)");
    let pairs = builder.require_linear_time(true).step_limit(1000, 50).build().unwrap();
    assert_eq!(pairs.replace_all(&"a".repeat(100_000), ",").unwrap(), "aa,".repeat(50_000));
}

#[test]
fn the_search_for_a_repeated_line_is_answered() {
    let regex = Regex::new(Java, r"(?m)^(.+)\n(?=[\s\S]*^\1$)").unwrap();
    let lines: String =
        (0..3000).map(|number| format!("line {number} of a file, all different\n")).collect();
    assert_eq!(regex.find(&lines).unwrap(), None);
    let repeated = lines + "line 2998 of a file, all different\n";
    assert_eq!(
        &regex.captures(&repeated).unwrap().unwrap()[1],
        "line 2998 of a file, all different"
    );
}

#[test]
fn a_limit_names_its_option() {
    let error = Regex::builder(Java, "((a))").nest_limit(1).build().unwrap_err();
    assert!(error.to_string().contains("nest_limit"), "{error}");
}
