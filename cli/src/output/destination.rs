//! Standard output, or a file that appears under its name only when it is complete.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::{COMPRESSED_ENDINGS, Input};
use crate::stop;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub struct Destination {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout,
    /// Shares the screen with the progress bar.
    Terminal(Console),
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
    /// A hidden file beside `target`, renamed at the end, and removed if dropped before.
    Pending {
        file: NamedTempFile,
        target: PathBuf,
    },
}

/// Checks a call's `inputs`, and opens its `-o` and `--plot`, before any work is done.
pub fn open_all<'a>(
    inputs: impl IntoIterator<Item = &'a Input>,
    output: Option<&Path>,
    plot: Option<&Path>,
    console: &Console,
) -> Result<(Destination, Option<Destination>)> {
    let mut inputs: Vec<&Input> = inputs.into_iter().collect();
    let name_list = inputs.first().and_then(|input| input.name_list());
    inputs.extend(&name_list);
    Input::check_all(&inputs)?;
    if let Some(plot) = plot.filter(|plot| plot.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("svg"))) {
        return Err(Failure::usage(format!(
            "--plot writes SVG; give a name that ends in .svg, not '{}'",
            plot.display()
        )));
    }
    let output = Destination::open(output.unwrap_or(Path::new("-")), &inputs, console)?;
    let plot = plot.map(|path| Destination::open(path, &inputs, console)).transpose()?;
    if plot.as_ref().is_some_and(|plot| plot.is_same_as(&output)) {
        return Err(Failure::usage("--plot and the results would go to the same place; give each its own file"));
    }
    Ok((output, plot))
}

impl Destination {
    pub fn stdout() -> Self {
        Self { name: "standard output".into(), sink: Sink::Stdout }
    }

    fn open(path: &Path, inputs: &[&Input], console: &Console) -> Result<Self> {
        let is_dash = path == Path::new("-");
        let handle = if is_dash { regular(Handle::stdout()) } else { regular_file(path) };
        let is_overwritten = |input: &&&Input| match input.path() {
            None => handle == regular(Handle::stdin()),
            Some(path) => handle == regular_file(path),
        };
        if let Some(input) = handle.as_ref().and_then(|_| inputs.iter().find(is_overwritten)) {
            return Err(Failure::usage(format!("the output would overwrite the input ({input}); choose another file")));
        }
        // /dev/stdout may lead to a file that the shell is appending to, which must not be replaced.
        if is_dash || (handle.is_some() && handle == regular(Handle::stdout())) {
            let sink = if io::stdout().is_terminal() { Sink::Terminal(console.clone()) } else { Sink::Stdout };
            return Ok(Self { sink, ..Self::stdout() });
        }
        let name = path.display().to_string();
        if path.extension().is_some_and(|ending| COMPRESSED_ENDINGS.iter().any(|known| ending == *known)) {
            console
                .warn(&format!("{name} gets plain text, whatever its name; to compress it, pipe it to a compressor"));
        }
        match Sink::create(path) {
            Ok(sink) => Ok(Self { name, sink }),
            Err(error) => Err(Failure::in_file(format!("cannot write {name}"), error)),
        }
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        match (&self.sink, &other.sink) {
            (Sink::Pending { target, .. }, Sink::Pending { target: other, .. }) => target == other,
            (Sink::Stdout | Sink::Terminal(_), Sink::Stdout | Sink::Terminal(_)) => true,
            _ => false,
        }
    }

    /// On a terminal, unless `NO_COLOR` is set; in a pipe, if `CLICOLOR_FORCE` is.
    pub fn wants_colour(&self) -> bool {
        matches!(self.sink, Sink::Stdout | Sink::Terminal(_))
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
    }

    /// Unbuffered: callers bring large pieces, of whole characters.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if str::from_utf8(bytes).is_err() {
            let cause =
                "letters outside ASCII, read with --alphabet bytes, would not be valid UTF-8; recode them as ASCII";
            return Err(Failure::in_file(format!("cannot write {}", self.name), cause));
        }
        let result = match &mut self.sink {
            _ if bytes.is_empty() => Ok(()),
            Sink::Stdout => io::stdout().write_all(bytes),
            Sink::Terminal(console) => console.above_bar(|| io::stdout().write_all(bytes)),
            Sink::Special(file) => file.write_all(bytes),
            Sink::Pending { file, .. } => file.as_file_mut().write_all(bytes),
        };
        result.map_err(|error| write_failure(&self.name, error))
    }

    pub fn finish(self) -> Result<()> {
        let result = match self.sink {
            _ if stop::is_requested() => return Err(Failure::Stopped),
            Sink::Stdout | Sink::Terminal(_) => io::stdout().flush(),
            Sink::Special(_) => Ok(()),
            // A network file system may report a full disk only now.
            Sink::Pending { file, target } => {
                file.as_file().sync_data().and_then(|()| file.persist(target).map(drop).map_err(|failed| failed.error))
            }
        };
        result.map_err(|error| write_failure(&self.name, error))
    }
}

fn write_failure(name: &str, error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::PipeClosed,
        _ => Failure::in_file(format!("cannot write {name}"), error),
    }
}

fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
}

/// Looks before it opens, since opening a named pipe would wait.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

impl Sink {
    fn create(path: &Path) -> io::Result<Self> {
        // Opening an existing file proves that the user may write it, which a rename would not ask.
        let permissions = match OpenOptions::new().write(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => Some(file.metadata()?.permissions()),
            Ok(file) => return Ok(Self::Special(file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut target = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let Ok(link) = fs::read_link(&target) else { break };
            target.pop();
            target.push(link);
        }
        let (Some(directory), Some(name)) = (target.parent(), target.file_name()) else {
            return Err(io::ErrorKind::InvalidFilename.into());
        };
        let directory = directory.canonicalize()?;
        // Made as any new file is, so that the umask decides who may read it.
        let file = tempfile::Builder::new()
            .prefix(".circpm-")
            .suffix(".tmp")
            .make_in(&directory, |path| File::create_new(path))?;
        stop::remove_on_signal(file.path());
        if let Some(permissions) = permissions {
            // Not every file system has them.
            let _ = file.as_file().set_permissions(permissions);
        }
        Ok(Self::Pending { file, target: directory.join(name) })
    }
}
