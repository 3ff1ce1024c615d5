//! Unicode 16 data.
