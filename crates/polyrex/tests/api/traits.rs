use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use polyrex::lexer::{LexerBuilder, Scope, State, Token};
use polyrex::*;

#[test]
fn types_have_the_usual_traits() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn key<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    fn error<T: std::error::Error + Eq + 'static>() {}
    fn name<T: Display + Ord + std::str::FromStr>() {}
    shared::<(Regex, RegexBuilder, RegexSet, SetMatches, LineSearcher, Error)>();
    shared::<(Match, Match<[u8]>, Captures, Captures<[u8]>, CaptureLocations, NoExpand)>();
    shared::<(Lexer<u8>, LexerBuilder<u8>, Token<u8>)>();
    key::<(Flavor, ErrorKind, Limit, State, Scope)>();
    error::<Error>();
    name::<Flavor>();
}

#[test]
fn a_flavor_is_read_from_its_name() {
    for &flavor in Flavor::ALL {
        assert_eq!(flavor.to_string().to_uppercase().parse(), Ok(flavor));
    }
    assert!("cobol".parse::<Flavor>().unwrap_err().hint().unwrap().contains("gnu-ere"));
}

#[cfg(feature = "serde")]
mod with_serde {
    use serde_json::{from_value, json, to_value};

    use super::*;

    #[test]
    fn a_flavor_is_its_name() {
        assert_eq!(to_value(Flavor::Xsd10).unwrap(), "xsd-1.0");
        assert_eq!(from_value::<Flavor>(json!("gnu-bre")).unwrap(), Flavor::GnuBre);
        assert!(from_value::<Flavor>(json!("cobol")).is_err());
    }

    #[test]
    fn an_error_is_a_record() {
        let error = RegexSet::new(Flavor::Ere, ["a", "a(b"]).unwrap_err();
        let record = json!({
            "kind": "syntax", "message": error.message(), "span": [1, 2],
            "hint": error.hint(), "code": "REG_EPAREN", "pattern_index": 1,
        });
        assert_eq!(to_value(&error).unwrap(), record);
        assert_eq!(from_value::<Error>(record).unwrap(), error);
    }

    #[test]
    fn errors_survive_a_round_trip() {
        let too_deep = Regex::builder(Flavor::Java, "((a))").nest_limit(1).build();
        for error in [too_deep, Regex::new(Flavor::Xsd, "a*?")].map(Result::unwrap_err) {
            assert_eq!(from_value::<Error>(to_value(&error).unwrap()).unwrap(), error);
        }
        let bare = json!({"kind": {"limit": "steps"}, "message": ""});
        assert_eq!(from_value::<Error>(bare).unwrap().kind(), ErrorKind::Limit(Limit::Steps));
        assert!(
            from_value::<Error>(json!({"kind": "input", "message": "", "span": [2, 1]})).is_err()
        );
    }
}
