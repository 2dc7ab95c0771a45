//! Inputs that are packed: one file in a `.gz`, or several in a `.zip`.

use std::fs::{self, File};
use std::io::Cursor;
use std::path::{Path, PathBuf};

use chainage_core::NOT_CONVERTED;
use chainage_core::archive::{Allowance, damaged};
use tempfile::TempDir;

use crate::merge::Source;
use crate::registry::extension;
use crate::{Input, Registry, Report, Result};

/// An archive may have this many members.
const MAX_MEMBERS: usize = 10_000;

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

pub(crate) fn gunzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    Allowance::of(bytes).unpack(flate2::read::MultiGzDecoder::new(bytes), &mut content)?;
    Ok(content)
}

/// The path that a file has once it is unpacked.
pub(crate) fn without_gz(path: &Path) -> PathBuf {
    if extension(path) == "gz" {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// The members of a zip archive, in a folder that goes with this.
pub(crate) struct Delivery {
    _folder: TempDir,
    pub(crate) sources: Vec<Source>,
}

/// Whether a member is a folder, or a file that a system has added.
fn is_clutter(name: &str) -> bool {
    let file = name.rsplit(['/', '\\']).next().unwrap_or_default();
    file.is_empty()
        || file.starts_with('.')
        || name.starts_with("__MACOSX")
        || file.eq_ignore_ascii_case("Thumbs.db")
}

impl Registry {
    /// The files in a zip archive, unless it is none, or is one file of a format of its own.
    pub(crate) fn delivery(
        &self,
        bytes: &[u8],
        name: &str,
        report: &mut Report,
    ) -> Result<Option<Delivery>> {
        let Some(mut archive) = bytes
            .starts_with(b"PK")
            .then(|| zip::ZipArchive::new(Cursor::new(bytes)).ok())
            .flatten()
        else {
            return Ok(None);
        };
        let names: Vec<String> = archive
            .file_names()
            .flatten()
            .map(String::from)
            .filter(|member| !is_clutter(member))
            .collect();
        if let Ok(whole) = self.sniff(&Input::new(bytes))
            && self.reads_all_of(whole, &names)
        {
            return Ok(None);
        }
        if names.len() > MAX_MEMBERS {
            return Err(crate::Error::unsupported(format!(
                "the archive has over {MAX_MEMBERS} files"
            ))
            .hint("unpack it first"));
        }

        let folder = tempfile::tempdir()?;
        let mut allowance = Allowance::of(bytes);
        let mut unpacked = Vec::new();
        for member in names {
            let entry = archive.by_name(&member).map_err(damaged)?;
            // A name that leads out of the folder is taken for a plain one.
            let inside = entry
                .enclosed_name()
                .unwrap_or_else(|| member.replace(['/', '\\', ':'], "_").into());
            let path = folder.path().join(inside);
            fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
            allowance.unpack(
                entry,
                &mut File::create_new(&path)
                    .map_err(|_| damaged(format!("it holds {member} twice")))?,
            )?;
            unpacked.push((member, path));
        }

        let (inputs, others): (Vec<_>, Vec<_>) = unpacked
            .into_iter()
            .partition(|(_, path)| self.is_member_input(path));
        let side_files: Vec<PathBuf> = inputs
            .iter()
            .flat_map(|(_, path)| self.side_files(path))
            .collect();
        for (member, _) in others
            .into_iter()
            .filter(|(_, path)| !side_files.contains(path))
        {
            report.add(
                NOT_CONVERTED
                    .entry("this file of the archive is not read")
                    .about(member),
            );
        }
        if inputs.is_empty() {
            return Err(crate::Error::new(
                crate::ErrorKind::UnknownFormat,
                "the archive holds no file in a known format",
            ));
        }
        let sources = inputs
            .into_iter()
            .map(|(member, path)| Source {
                path,
                name: format!("{name}: {member}"),
                is_member: true,
            })
            .collect();
        Ok(Some(Delivery {
            _folder: folder,
            sources,
        }))
    }

    /// Whether a format that takes the whole archive leaves no member that another could read.
    fn reads_all_of(&self, format: &dyn crate::Format, members: &[String]) -> bool {
        let is_container = format
            .extensions()
            .iter()
            .any(|ending| ending.ends_with("zip"));
        let has_own_format = |member: &&String| {
            self.named(&extension(Path::new(member))).is_ok()
                || ["xls", "ods"].contains(&&*extension(Path::new(member)))
        };
        let mut inputs = members
            .iter()
            .filter(has_own_format)
            .filter(|member| !member.to_lowercase().ends_with(".shp.xml"));
        let is_own = |member: &String| extension(Path::new(member)) == format.output_extension();
        !is_container
            || if format.side_extensions().is_empty() {
                inputs.count() < 2
            } else {
                inputs.all(is_own)
            }
    }

    /// An archive within an archive is not unpacked.
    fn is_member_input(&self, path: &Path) -> bool {
        let Ok(bytes) = crate::batch::recognisable_part(path) else {
            return false;
        };
        let is_known = self.sniff(&Input::new(&bytes)).is_ok_and(|format| {
            format.is_known_by_content() || ["csv", "txt", "tsv"].contains(&&*extension(path))
        });
        is_known && self.main_file(path).is_none()
    }
}
