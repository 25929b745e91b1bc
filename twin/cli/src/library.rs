//! `twin library`: lists the bundled macro libraries, or writes one out for a real control.

use std::path::{Path, PathBuf};

use clap::Args;
use twin_interp::Bundled;
use twin_interp::engraving::stripped;

use crate::args::Format;
use crate::failure::{Exit, Failure};
use crate::{format, output};

#[derive(Args)]
pub struct Arguments {
    /// The library to write out. Without it, they are listed
    name: Option<String>,
    /// Write one file for each program here [default: print them]
    #[arg(short, long, value_name = "FOLDER", requires = "name")]
    output: Option<PathBuf>,
    /// Leave out comments and spaces, to save the control's memory
    #[arg(long, requires = "name")]
    stripped: bool,
    /// Replace files that are already there and differ
    #[arg(long, requires = "output")]
    force: bool,
    /// How to list them
    #[arg(long, value_enum, default_value = "text", conflicts_with = "name")]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let Some(name) = &arguments.name else { return list(arguments.format) };
    let library = Bundled::named(name).ok_or_else(|| {
        Failure::new(format!("there is no bundled library {name:?}"), "`twin library` lists them")
    })?;
    let text =
        |annotated: &str| if arguments.stripped { stripped(annotated) } else { annotated.into() };
    let files: Vec<_> = library
        .programs
        .iter()
        .map(|(number, program)| (format!("O{number}.nc"), text(program)))
        .collect();
    match &arguments.output {
        Some(folder) => write(folder, &files, arguments.force)?,
        None => files.iter().try_for_each(|(_, text)| output::print(text))?,
    }
    Ok(Exit::Pass)
}

fn list(format: Format) -> Result<Exit, Failure> {
    let numbers =
        |library: &Bundled| library.programs.iter().map(|(number, _)| *number).collect::<Vec<_>>();
    let text = match format {
        Format::Json => {
            let row = |library: &Bundled| serde_json::json!({"name": library.name, "about": library.about, "programs": numbers(library)});
            Bundled::ALL.iter().map(|library| format!("{}\n", row(library))).collect()
        }
        Format::Text => {
            let rows = Bundled::ALL.iter().map(|library| {
                let programs: Vec<_> =
                    numbers(library).iter().map(|number| format!("O{number}")).collect();
                vec![library.name.into(), programs.join(" "), library.about.into()]
            });
            format::table(&["Library", "Programs", "What it is"], rows, 3)
                + "\nLoad one with `--lib NAME`, or write it out with `twin library NAME -o FOLDER`.\n"
        }
    };
    output::print(&text)?;
    Ok(Exit::Pass)
}

fn write(folder: &Path, files: &[(String, String)], force: bool) -> Result<(), Failure> {
    // People add characters of their own to these programs.
    let differs = |(name, text): &&(String, String)| {
        std::fs::read(folder.join(name)).is_ok_and(|old| old != text.as_bytes())
    };
    if let Some((name, _)) = files.iter().find(differs).filter(|_| !force) {
        let message = format!("{} is already there, and differs", folder.join(name).display());
        return Err(Failure::new(
            message,
            "name another folder with -o, or replace it with --force",
        ));
    }
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::new(format!("cannot make {}: {error}", folder.display()), "choose another folder")
    })?;
    for (name, text) in files {
        let path = folder.join(name);
        output::write_file(&path, |file| file.write_all(text.as_bytes()))?;
        output::remark(&format!(
            "Wrote {} ({} bytes)\n",
            format::printable(&path.display().to_string()),
            text.len()
        ));
    }
    Ok(())
}
