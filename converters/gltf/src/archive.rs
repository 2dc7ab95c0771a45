//! A tileset as one `.3tz` file: a zip whose last member is an index of the others.

use std::io::{self, Cursor, Write};

use md5::{Digest, Md5};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const INDEX: &str = "@3dtilesIndex1@";

/// The archive of these files, each with its name.
pub(crate) fn pack(files: &[(String, Vec<u8>)], is_compressed: bool) -> io::Result<Vec<u8>> {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let options = if is_compressed {
        stored.compression_method(CompressionMethod::Deflated)
    } else {
        stored
    };
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, options)?;
        zip.write_all(bytes)?;
    }
    let mut archive = ZipArchive::new(zip.finish()?)?;
    let mut rows = Vec::new();
    for (index, (name, _)) in files.iter().enumerate() {
        let hash = u128::from_le_bytes(Md5::digest(name).into());
        rows.push((hash, archive.by_index_raw(index)?.header_start()));
    }
    // Readers search by the first eight bytes of the hash as a number, and then by the others.
    rows.sort_by_key(|(hash, _)| hash.rotate_left(u64::BITS));

    let mut zip = ZipWriter::new_append(archive.into_inner())?;
    zip.start_file(INDEX, stored)?;
    for (hash, offset) in rows {
        zip.write_all(&hash.to_le_bytes())?;
        zip.write_all(&offset.to_le_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}
