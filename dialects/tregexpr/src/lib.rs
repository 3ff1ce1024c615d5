//! TRegExpr regex syntax.
