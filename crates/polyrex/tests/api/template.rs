use polyrex::ErrorKind;
use polyrex::Flavor::*;

use crate::{kind_of, regex};

#[test]
fn a_template_is_checked_when_it_is_built() {
    let pair = regex(Java, r"(?<key>\w)=(\d)");
    // The JDK would wait for a match before it complained.
    assert_eq!(pair.replace_all("-", "$3").unwrap(), "-");
    assert_eq!(pair.template("$3").unwrap_err().kind(), ErrorKind::Template);

    let template = pair.template("$2${key}").unwrap();
    assert_eq!(pair.replace_all("a=1 b=2", &template).unwrap(), "1a 2b");
    assert_eq!(*pair.replace(b"\xFFa=1", &template).unwrap(), *b"\xFF1a");
    assert_eq!(template.expand(&pair.captures("c=3").unwrap().unwrap()).unwrap(), "3c");
    assert!(template.needs_groups() && !pair.template("<$0>").unwrap().needs_groups());
}

#[test]
fn a_template_is_refused_where_it_would_mean_something_else() {
    let template = regex(Java, "(?<x>a)(b)").template("${x}").unwrap();
    assert_eq!(regex(Java, "(?<x>c)(d)").replace("cd", &template).unwrap(), "c");
    assert_eq!(kind_of(regex(Java, "(a)(?<x>b)").replace("ab", &template)), ErrorKind::Input);
    assert_eq!(
        kind_of(template.expand(&regex(Java, "a").captures("a").unwrap().unwrap())),
        ErrorKind::Input
    );
    assert_eq!(
        kind_of(template.expand_into(b"a", |_| Some(0..2), &mut Vec::new(), |_, _| {})),
        ErrorKind::Input
    );
}
