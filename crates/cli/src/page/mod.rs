//! Output that is put together once, and laid out for a terminal or as Markdown.

pub mod markdown;
pub mod terminal;

use std::ops::Range;

use anstyle::Style;

use crate::style::visible;

/// A part of a page.
pub enum Block {
    /// The title of a section.
    Heading(Prose),
    /// A sentence or two.
    Paragraph(Prose),
    /// A pattern with a span of it underlined.
    Excerpt(String, Range<usize>),
    /// Rows and columns.
    Table(Table),
    /// An empty line.
    Gap,
}

/// Rows of cells. The last cell of a short row takes up the columns that are left.
pub struct Table {
    /// What each column holds.
    pub headings: Vec<&'static str>,
    /// Whether a terminal shows the headings. Markdown always has them.
    pub shows_headings: bool,
    /// The columns by which a terminal indents it.
    pub indent: usize,
    /// The cells.
    pub rows: Vec<Vec<Prose>>,
}

impl Table {
    /// Plain columns.
    pub fn without_headings(rows: Vec<Vec<Prose>>) -> Table {
        Table { headings: Vec::new(), shows_headings: false, indent: 0, rows }
    }
}

/// Styled text. Control and invisible characters are spelled out as they are added.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose {
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Words(Style, String),
    /// A pattern or a text, in which every space counts.
    Code(Style, String),
    LineBreak,
}

impl Prose {
    /// Starts with `words` in `style`.
    pub fn styled(style: Style, words: impl AsRef<str>) -> Prose {
        Prose { pieces: vec![Piece::Words(style, visible(words.as_ref()).into())] }
    }

    /// Adds plain words.
    pub fn words(self, words: impl AsRef<str>) -> Prose {
        self.then(Prose::styled(Style::new(), words))
    }

    /// Adds a pattern or a text.
    pub fn code(self, code: impl AsRef<str>) -> Prose {
        self.styled_code(Style::new(), code)
    }

    /// Adds a pattern or a text in `style`.
    pub fn styled_code(mut self, style: Style, code: impl AsRef<str>) -> Prose {
        self.pieces.push(Piece::Code(style, visible(code.as_ref()).into()));
        self
    }

    /// Adds `more`.
    pub fn then(mut self, more: Prose) -> Prose {
        self.pieces.extend(more.pieces);
        self
    }

    /// Adds `more` on a line of its own.
    pub fn line(mut self, more: Prose) -> Prose {
        self.pieces.extend((!self.pieces.is_empty()).then_some(Piece::LineBreak));
        self.then(more)
    }
}

impl<T: AsRef<str>> From<T> for Prose {
    fn from(words: T) -> Prose {
        Prose::styled(Style::new(), words)
    }
}
