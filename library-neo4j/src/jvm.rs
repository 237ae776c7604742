//! The JVM of this process.

use std::path::{Path, PathBuf};

use cfpq::{Error, Result};
use j4rs::Jvm;

const OPENED_PACKAGES: [&str; 4] = ["java.nio", "java.io", "sun.nio.ch", "java.util.concurrent"];

/// A process has one JVM, so only the first call's `libraries` count.
pub fn start(libraries: impl IntoIterator<Item: AsRef<Path>>) -> Result<Jvm> {
    let mut class_path = Vec::new();
    for library in libraries {
        class_path.extend(jars(library.as_ref())?);
    }
    // j4rs bundles an old commons-lang3, on which Neo4j fails, so it comes last.
    class_path.extend(jars(&j4rs_assets()?)?);
    let class_path = std::env::join_paths(class_path).map_err(Error::new)?;
    let mut options = OPENED_PACKAGES.map(|name| format!("--add-opens=java.base/{name}=ALL-UNNAMED")).to_vec();
    options.push("--enable-native-access=ALL-UNNAMED".to_owned());
    options.push(format!("-Djava.class.path={}", class_path.display()));
    Jvm::new(&options, None).map_err(Error::new)
}

fn jars(library: &Path) -> Result<Vec<PathBuf>> {
    if library.is_file() {
        return Ok(vec![library.to_owned()]);
    }
    let listed = library.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = listed.map_err(|cause| Error::new(format!("{}: {cause}", library.display())))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "jar"));
    files.sort();
    Ok(files)
}

/// Building j4rs leaves this folder beside the programs.
fn j4rs_assets() -> Result<PathBuf> {
    let program = std::env::current_exe().map_err(Error::new)?;
    program.ancestors().map(|folder| folder.join("jassets")).find(|assets| assets.is_dir()).ok_or_else(|| {
        Error::new(format!("no folder `jassets` beside or above {}; copy it from Cargo's output", program.display()))
    })
}
