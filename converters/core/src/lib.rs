//! What every converter shares. A format from outside needs only this crate and the model.
//!
//! | Part | Job |
//! |---|---|
//! | [`Format`], [`Input`], [`Output`] | The one trait that a converter implements, and its two ends |
//! | [`ReadOptions`], [`WriteOptions`] | What the caller asks for |
//! | [`Error`], [`Salvage`] | A failure with its place and its way out, and going on after a damaged part |
//! | [`text`], [`number`], [`xml`] | Files as people save them: any encoding, any spelling of a number, any prefix |
//! | [`Carries`], [`native`] | What a writer carries, and what a reader keeps beyond the model |
//! | [`map`] | The rules for CRSs and units, which are the same in every format |
//! | [`parallel`] | Threads whose number does not change the result |
//!
//! A reader decodes its bytes with [`text::decode`], builds a document, and settles its CRS with
//! [`map::choose_crs`]. A writer first asks [`map::in_target_crs`] or [`map::on_one_map`] for the
//! document in the CRS that the options name. Both record what they assume or leave out in the
//! report, with a code of their own or one of those here, such as [`NOT_CONVERTED`].

pub mod archive;
mod carries;
mod codes;
mod error;
mod format;
mod joint;
pub mod map;
pub mod native;
pub mod number;
mod options;
pub mod parallel;
mod salvage;
pub mod text;
pub mod xml;

pub use carries::Carries;
pub use codes::*;
pub use error::{Error, ErrorKind, Result};
pub use format::{Format, Input, Output, SideFile, file_beside};
pub use joint::settle_segment;
pub use options::{
    BreakLines, NativeMode, ReadOptions, ShapeMode, TableOptions, TargetCrs, WriteOptions,
};
pub use salvage::Salvage;
