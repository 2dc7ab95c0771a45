use std::env;
use std::path::PathBuf;

/// The folders that the environment names for PROJ's data. Grids there work with any version of
/// PROJ.
pub(crate) fn folders() -> Vec<PathBuf> {
    let lists = ["PROJ_DATA", "PROJ_LIB"]
        .into_iter()
        .filter_map(env::var_os);
    lists
        .flat_map(|list| env::split_paths(&list).collect::<Vec<_>>())
        .filter(|path| path.is_dir())
        .collect()
}
