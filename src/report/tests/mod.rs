//! Each report, read back by an independent reader.
