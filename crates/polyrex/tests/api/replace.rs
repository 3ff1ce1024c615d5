use std::borrow::Cow;

use polyrex::Flavor::*;
use polyrex::{Captures, ErrorKind, NoExpand};

use crate::{kind_of, regex};

#[test]
fn each_flavor_reads_its_own_templates() {
    for (flavor, pattern, template) in [
        (XPath, "(b)", "<$1$0>"),
        (Java, "(?<n>b)", "<${n}$0>"),
        (Perl, "(?<n>b)", "<$+{n}$&>"),
        (TRegExpr, "(b)", "<${1}$&>"),
        (Bre, r"\(b\)", r"<\1&>"),
        (DotNetLexer, "(b)", "<$1$&>"),
    ] {
        assert_eq!(regex(flavor, pattern).replace_all("abb", template).unwrap(), "a<bb><bb>");
    }
}

#[test]
fn a_limit_counts_matches() {
    let re = regex(Java, "a");
    let replaced = [1, 2, 9, 0].map(|limit| re.replacen("aaa", limit, "b").unwrap());
    assert_eq!(replaced, ["baa", "bba", "bbb", "bbb"]);
    assert_eq!(re.replace("aaa", String::from("b")).unwrap(), "baa");
    assert!(matches!(re.replace_all("xyz", "b"), Ok(Cow::Borrowed("xyz"))));
}

#[test]
fn fixed_text_and_closures_are_not_expanded() {
    let (re, dollar) = (regex(Java, "(a)"), NoExpand("$1"));
    assert_eq!(
        [re.replace("a", dollar).unwrap(), re.replace("ba", dollar).unwrap()],
        ["$1", "b$1"]
    );
    let mut count = 0;
    let mut numbered = |groups: &Captures| {
        count += 1;
        format!("${}{count}", &groups[1])
    };
    assert_eq!(re.replace_all("aa", &mut numbered).unwrap(), "$a1$a2");
    assert_eq!(re.replace_all("a", numbered).unwrap(), "$a3");
}

#[test]
fn a_bad_template_is_an_error_when_the_flavor_says_so() {
    let java = regex(Java, "a");
    assert_eq!(java.replace_all("b", "x$2").unwrap(), "b");
    let error = java.replace_all("a", "x$2").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Template, Some(1..3)));
    assert_eq!(kind_of(regex(XPath, "a").replace_all("a", "$")), ErrorKind::Template);
    assert_eq!(regex(XPath, "a*").replace_all("b", "").unwrap_err().code(), Some("FORX0003"));
}

#[test]
fn a_template_can_be_expanded_for_one_match() {
    let re = regex(Perl, r"(?<key>\w+)=(\w+)?");
    let groups = re.captures("so a=").unwrap().unwrap();
    assert_eq!(re.expand(&groups, "$2:$+{key}").unwrap(), ":a");
    let java = regex(Java, "(a)");
    assert_eq!(kind_of(java.expand(&groups, "$2")), ErrorKind::Template);
}
