//! How far an archive may unpack.

use std::io::Read;

use crate::{Error, Result};

/// Text shrinks to between a fifth and a twentieth. An archive that grows far more is built to fill
/// the memory.
const MAX_RATIO: u64 = 200;

/// What any archive may unpack to, however small it is, and what none may.
const ALWAYS_ALLOWED: u64 = 64 << 20;
const NEVER_ALLOWED: u64 = 4 << 30;

/// The bytes that an archive may still unpack to.
#[derive(Debug)]
pub struct Allowance(u64);

impl Allowance {
    /// The allowance of an archive of these bytes.
    pub fn of(archive: &[u8]) -> Self {
        Self((archive.len() as u64 * MAX_RATIO).clamp(ALWAYS_ALLOWED, NEVER_ALLOWED))
    }

    /// Unpacks one member into `sink`.
    pub fn unpack(&mut self, member: impl Read, sink: &mut dyn std::io::Write) -> Result<()> {
        let size = std::io::copy(&mut member.take(self.0 + 1), sink).map_err(damaged)?;
        self.check(size)?;
        self.0 -= size;
        Ok(())
    }

    /// Fails if a member of `size` bytes would be more than is left.
    pub fn check(&self, size: u64) -> Result<()> {
        if size > self.0 {
            let cause =
                format!("the archive unpacks to over {MAX_RATIO} times its size, or over 4 GB");
            return Err(Error::invalid(cause).hint("if that is right, unpack it first"));
        }
        Ok(())
    }
}

/// The error for an archive that cannot be unpacked.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the archive is cut short or damaged ({cause})"))
        .hint("export or copy it again")
}
