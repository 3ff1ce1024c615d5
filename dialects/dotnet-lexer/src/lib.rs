//! .NET lexer regex syntax.
