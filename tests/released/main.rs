//! Programs and files of the release afd8cc9. See `README.md`: these tests are never edited.

mod program;
mod stored;
