//! Links libtiff's archive in place of its shared library, which would bring libjbig and with that
//! the GPL into the wheel. `src/tiff.c` stands in for the one codec that needs libjbig.

use std::io;
use std::path::Path;
use std::process::Command;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/tiff.c");
    if std::env::var_os("CARGO_FEATURE_GEOTIFF").is_none() {
        return Ok(());
    }
    let libraries = run(&["pkg-config", "--variable=libdir", "libtiff-4"])?;
    let original = format!("{}/libtiff.a", libraries.trim());
    if !cfg!(target_os = "linux") || !Path::new(&original).exists() {
        println!("cargo::warning=the shared libtiff is linked, which may bring in libjbig");
        return Ok(());
    }

    let folder = std::env::var("OUT_DIR").map_err(io::Error::other)?;
    let archive = format!("{folder}/libtiff.a");
    let stand_in = format!("{folder}/stand_in.o");
    let renaming = "--redefine-sym=stderr=chainage_tiff_stderr";
    run(&["objcopy", renaming, &original, &archive])?;
    run(&["cc", "-fPIC", "-c", "src/tiff.c", "-o", &stand_in])?;
    run(&["ar", "d", &archive, "tif_jbig.o"])?;
    run(&["ar", "rs", &archive, &stand_in])?;

    // The linker takes the first libtiff that it finds, and this folder has no shared one.
    println!("cargo::rustc-link-search=native={folder}");
    let codecs = run(&["pkg-config", "--static", "--libs-only-l", "libtiff-4"])?;
    for library in codecs.split_whitespace() {
        if library != "-ljbig" {
            println!("cargo::rustc-link-arg={library}");
        }
    }
    Ok(())
}

fn run(words: &[&str]) -> io::Result<String> {
    let output = Command::new(words[0]).args(&words[1..]).output()?;
    if !output.status.success() {
        let cause = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!("{}: {cause}", words[0])));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
