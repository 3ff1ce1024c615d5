//! POSIX and GNU regex syntax.
