//! `.ifczip`: one IFC file in a zip archive.

use std::borrow::Cow;
use std::io::{Cursor, Write};

use chainage_core::archive::{Allowance, damaged};
use chainage_core::{Error, NOT_CONVERTED, Result};
use chainage_model::Report;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const MAGIC: &[u8] = b"PK\x03\x04";

fn is_model(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".ifc") && !name.starts_with("__MACOSX")
}

/// Whether `bytes` are an archive with an IFC file in it, whole or not.
pub(crate) fn holds_ifc(bytes: &[u8]) -> bool {
    let listed = || ZipArchive::new(Cursor::new(bytes)).is_ok_and(|zip| !models(&zip).is_empty());
    bytes.starts_with(MAGIC) && (first_name(bytes).is_some_and(|name| is_model(&name)) || listed())
}

/// The name in the first local file header, which is there even in an archive that is cut short.
fn first_name(bytes: &[u8]) -> Option<Cow<'_, str>> {
    const LENGTH_AT: usize = 26;
    const NAME_AT: usize = 30;
    let length = u16::from_le_bytes(*bytes.get(LENGTH_AT..)?.first_chunk()?);
    let name = bytes.get(NAME_AT..NAME_AT + usize::from(length))?;
    Some(String::from_utf8_lossy(name))
}

fn models(archive: &ZipArchive<Cursor<&[u8]>>) -> Vec<String> {
    archive
        .file_names()
        .flatten()
        .filter(|name| is_model(name))
        .map(|name| name.to_string())
        .collect()
}

/// The IFC file in an archive, or `bytes` themselves if they are no archive.
pub(crate) fn unpack<'a>(bytes: &'a [u8], report: &mut Report) -> Result<Cow<'a, [u8]>> {
    if !bytes.starts_with(MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = models(&archive);
    let (first, others) = names
        .split_first()
        .ok_or_else(|| Error::invalid("the archive holds no .ifc file"))?;
    for other in others {
        report.add(
            NOT_CONVERTED
                .entry("only an archive's first IFC file is read")
                .about(other),
        );
    }
    for other in archive.file_names().flatten() {
        let is_content = !other.ends_with('/') && !other.starts_with("__MACOSX");
        if is_content && !is_model(&other) {
            report.add(
                NOT_CONVERTED
                    .entry("this file of the archive is not read")
                    .about(other.to_string()),
            );
        }
    }
    let entry = archive.by_name(first).map_err(damaged)?;
    let mut allowance = Allowance::of(bytes);
    // An archive that admits its size is refused before any of it is unpacked.
    allowance.check(entry.size())?;
    let mut content = Vec::with_capacity(entry.size() as usize);
    allowance.unpack(entry, &mut content)?;
    Ok(Cow::Owned(content))
}

/// Puts what `write` writes into an archive.
pub(crate) fn pack(
    sink: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("model.ifc", SimpleFileOptions::default().large_file(true))
        .map_err(std::io::Error::from)?;
    let mut buffered = std::io::BufWriter::new(&mut archive);
    write(&mut buffered)?;
    buffered.flush()?;
    drop(buffered);
    Ok(sink.write_all(&archive.finish().map_err(std::io::Error::from)?.into_inner())?)
}
