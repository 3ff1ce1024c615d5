//! Whatever matches one character.
//!
//! `regex-syntax` says what a name such as `\p{Greek}` stands for. Folding and set operations are
//! done here, where their cost counts toward the size limit.

use polyrex_ir::{CharSet, Error};
use polyrex_syntax::sets::unicode_word;
use polyrex_syntax::{Checked, fail};
use regex_syntax::ast::{
    self, Ast, ClassBracketed, ClassPerlKind, ClassSet, ClassSetBinaryOpKind, ClassSetItem,
};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};

use crate::lower::Lowering;
use crate::parser::span;

/// What to charge, in bytes, for the time that a call to `regex-syntax` takes.
const TRANSLATION_COST: usize = 1 << 10;

impl Lowering<'_> {
    /// The set of a literal, a dot or a class.
    pub fn set(&self, ast: &Ast) -> Checked<CharSet> {
        match ast {
            // Without Unicode, classes are sets of bytes, and few patterns are valid for strings.
            _ if !self.flags.unicode => self.translate(ast),
            Ast::Literal(literal) => Ok(self.flags.case().variants(literal.c)),
            Ast::Dot(_) if self.flags.dot_all => Ok(CharSet::all()),
            Ast::Dot(_) => Ok(self.flags.line_breaks().singles.complement()),
            Ast::ClassUnicode(class) => self.named(ast, class.is_negated()),
            Ast::ClassBracketed(class) => self.bracketed(class),
            Ast::ClassPerl(class) if class.kind == ClassPerlKind::Word && !class.negated => {
                Ok(unicode_word())
            }
            _ => self.translate(ast),
        }
    }

    /// A named set, which is folded before it is negated.
    fn named(&self, ast: &Ast, negated: bool) -> Checked<CharSet> {
        let set = self.translate(ast)?.negated_if(negated);
        Ok(self.flags.case().widen(set, self.cx, span(ast.span()))?.negated_if(negated))
    }

    fn bracketed(&self, class: &ClassBracketed) -> Checked<CharSet> {
        Ok(self.folded(&class.kind)?.negated_if(class.negated))
    }

    fn folded(&self, set: &ClassSet) -> Checked<CharSet> {
        let (folded, at) = match set {
            ClassSet::Item(item) => {
                let at = span(item.span());
                (self.flags.case().widen(self.item(item)?, self.cx, at)?, at)
            }
            ClassSet::BinaryOp(op) => {
                (combine(op.kind, &self.folded(&op.lhs)?, &self.folded(&op.rhs)?), span(&op.span))
            }
        };
        self.cx.charge_set(&folded, at)?;
        Ok(folded)
    }

    fn item(&self, item: &ClassSetItem) -> Checked<CharSet> {
        match item {
            ClassSetItem::Bracketed(class) => self.bracketed(class),
            ClassSetItem::Union(union) => union.items.iter().map(|item| self.item(item)).collect(),
            _ => self.simple_item(item),
        }
    }

    #[inline(never)]
    fn simple_item(&self, item: &ClassSetItem) -> Checked<CharSet> {
        match item {
            ClassSetItem::Literal(literal) => Ok(CharSet::single(literal.c)),
            ClassSetItem::Range(range) => Ok(CharSet::range(range.start.c, range.end.c)),
            ClassSetItem::Unicode(class) => self.set(&Ast::class_unicode(class.clone())),
            ClassSetItem::Perl(class) => self.translate(&Ast::class_perl(class.clone())),
            ClassSetItem::Ascii(class) => {
                let kind = ClassSet::Item(item.clone());
                let alone = ClassBracketed { span: class.span, negated: false, kind };
                self.named(&Ast::class_bracketed(alone), class.negated)
            }
            _ => Ok(CharSet::empty()),
        }
    }

    /// What `regex-syntax` makes of `ast`. It folds only if Unicode is off.
    #[inline(never)]
    fn translate(&self, ast: &Ast) -> Checked<CharSet> {
        let flags = self.flags;
        let mut builder = TranslatorBuilder::new();
        builder.unicode(flags.unicode).case_insensitive(flags.ignore_case && !flags.unicode);
        // An error would copy the text that it is given, and needs none.
        let hir = builder
            .build()
            .translate("", ast)
            .map_err(|error| fail(Error::syntax(span(error.span()), error.kind().to_string())))?;
        let set = match hir.kind() {
            HirKind::Literal(literal) => CharSet::of(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => {
                CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
            }
            HirKind::Class(Class::Bytes(class)) => CharSet::from_ranges(
                class.iter().map(|range| (range.start().into(), range.end().into())),
            ),
            _ => CharSet::empty(),
        };
        self.cx.charge(TRANSLATION_COST + set.heap_size(), span(ast.span()))?;
        Ok(set)
    }
}

#[inline(never)]
fn combine(operator: ast::ClassSetBinaryOpKind, left: &CharSet, right: &CharSet) -> CharSet {
    match operator {
        ClassSetBinaryOpKind::Intersection => left.intersection(right),
        ClassSetBinaryOpKind::Difference => left.difference(right),
        ClassSetBinaryOpKind::SymmetricDifference => {
            left.difference(right).union(&right.difference(left))
        }
    }
}
