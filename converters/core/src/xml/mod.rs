//! Streaming XML, matched by local name so that no namespace or prefix matters.

mod ledger;
mod plain;
mod reader;
mod writer;

pub use ledger::Ignored;
pub use reader::{Element, Reader, root_name};
pub use writer::{Writer, is_forbidden};
