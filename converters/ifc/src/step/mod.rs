//! The syntax of ISO 10303-21 files. Nothing here knows IFC.
//!
//! One pass finds where each instance lies. Its parameters are parsed only when they are asked for,
//! so a file costs little more memory than its text, and no nesting can exhaust the stack.

mod file;
mod parameter;
mod scan;
mod string;
mod writer;

pub(crate) use file::{File, Record, starts_file};
pub(crate) use parameter::{Items, Parameter};
pub(crate) use writer::{Derived, Encode, Enumeration, Id, Spelled, Stream, Typed, Writer};
