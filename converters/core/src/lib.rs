//! What every converter shares: the [`Format`] trait, its options and errors, text decoding and XML.

mod codes;
mod error;
mod format;
mod joint;
pub mod map;
pub mod number;
mod options;
pub mod parallel;
mod salvage;
pub mod text;
pub mod xml;

pub use codes::*;
pub use error::{Error, ErrorKind, Result};
pub use format::{Format, Input, Output, SideFile, file_beside};
pub use joint::settle_segment;
pub use options::{ReadOptions, ShapeMode, TargetCrs, WriteOptions};
pub use salvage::Salvage;
