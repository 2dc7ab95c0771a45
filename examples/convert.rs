//! Converts one file: `cargo run --example convert -- line.xml line.ifc`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [input, output] = <[_; 2]>::try_from(std::env::args_os().skip(1).collect::<Vec<_>>())
        .map_err(|_| "give an input and an output")?;
    let mut options = chainage::Options::default();
    options.verify = true;
    for entry in chainage::convert(input, output, &options)?.entries().iter() {
        eprintln!("{entry}");
    }
    Ok(())
}
