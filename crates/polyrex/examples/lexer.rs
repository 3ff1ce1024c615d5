//! A lexer for a small language with nested comments, and strings that hold expressions.
//!
//! ```text
//! cargo run --example lexer
//! cargo run --example lexer -- 'let n = 1 /* one */'
//! ```

use polyrex::Flavor::{Java, Xsd};
use polyrex::lexer::State;
use polyrex::{Error, Lexer, Regex};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Keyword,
    Name,
    Number,
    Operator,
    Space,
    Comment,
    Delimiter,
    Text,
    Unknown,
}

fn lexer() -> Result<Lexer<Kind>, Error> {
    let mut builder = Lexer::builder(Kind::Unknown);
    let (code, comment, string) =
        (State::START, builder.state(Kind::Comment), builder.state(Kind::Text));
    let (commented, quoted, braced) =
        (builder.scope(comment), builder.scope(string), builder.scope(code));

    // The longest match wins, so `letter` is a name and `/*` is no operator.
    builder
        .longest_wins(true)
        .rule(code, Regex::builder(Java, "let|if|else").case_insensitive(true), Kind::Keyword)?
        .rule(code, (Xsd, r"\p{L}[\p{L}\d_]*"), Kind::Name)?
        .rule(code, (Java, r"\d+(\.\d+)?"), Kind::Number)?
        .rule(code, (Java, "[-+*/()]|[<>=]=?"), Kind::Operator)?
        .rule(code, (Java, r"\s+"), Kind::Space)?;
    builder
        .enter(code, (Java, r"/\*"), Kind::Comment, commented)?
        .enter(comment, (Java, r"/\*"), Kind::Comment, commented)?
        .rule(comment, (Java, "[^*/]+"), Kind::Comment)?
        .end(commented, (Java, r"\*/"), Kind::Comment)?
        .seal(commented);
    builder
        .enter(code, (Java, "\""), Kind::Delimiter, quoted)?
        .rule(string, (Java, r#"([^"{\\]|\\.)+"#), Kind::Text)?
        .end(quoted, (Java, "\""), Kind::Delimiter)?
        .seal(quoted)
        .enter(string, (Java, r"\{"), Kind::Delimiter, braced)?
        .end(braced, (Java, r"\}"), Kind::Delimiter)?;
    Ok(builder.build())
}

fn main() -> Result<(), Error> {
    let sample = r#"let größe = "{n * 2.5} cm" /* a /* nested */ note */"#;
    let text = std::env::args().nth(1).unwrap_or_else(|| sample.to_owned());
    let lexer = lexer()?;
    let mut tokens = lexer.tokens(&text);
    for token in &mut tokens {
        let token = token?;
        let (span, indent) = (format!("{:?}", token.range()), "  ".repeat(token.depth()));
        println!("{span:8}{indent}{:?} {:?}", token.kind(), token.as_str());
    }
    if tokens.depth() > 0 {
        println!("a string or a comment is not closed");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Kind::{self, *};

    fn kinds(text: &str) -> Vec<Kind> {
        super::lexer().unwrap().tokens(text).map(|token| token.unwrap().into_kind()).collect()
    }

    #[test]
    fn the_longest_match_wins() {
        assert_eq!(kinds("LET letter<=1.5?"), [Keyword, Space, Name, Operator, Number, Unknown]);
    }

    #[test]
    fn strings_and_comments_nest() {
        let inner = [Delimiter, Text, Delimiter];
        assert_eq!(kinds(r#""{"}"}""#), [&[Delimiter; 2][..], &inner, &[Delimiter; 2]].concat());
        assert_eq!(kinds("/*/**/a*/a"), [Comment, Comment, Comment, Comment, Comment, Name]);
    }
}
