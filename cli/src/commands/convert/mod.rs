//! `circpm convert`.

mod frames;

use circpm::Alphabet;
use circpm_cli::input::Letters;

use crate::args::{ConvertArgs, LetterArgs};
use crate::console::Console;
use crate::failure::Result;
use crate::files::Input;
use crate::output::sequences::{LINE_WIDTH, check_ending};
use crate::output::{destination, put};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};

pub fn run(args: &ConvertArgs, console: &Console) -> Result<()> {
    let letters = LetterArgs { alphabet: args.alphabet, strand: None }.reading(Some(Alphabet::Dna));
    if let Some(path) = &args.frames.frames_of {
        return frames::run(path, args, letters);
    }
    let files = Input::all(&args.files, &args.run)?;
    let (mut output, _) = destination::open_all(&files, args.run.output.as_deref(), None, console)?;
    check_ending(args.run.output.as_deref(), None, console);
    let write_all = |job: &RecordJob, outbox: &mut Outbox<()>| {
        job.batch.records().try_for_each(|record| {
            // Punctuation that came to stand first on a line might open a comment or a record.
            let width = if letters == Letters::Residues { LINE_WIDTH } else { usize::MAX };
            outbox.fasta_of_width(&record.header_marked(record.topology), record.letters, width)
        })
    };
    let threads = args.run.threads();
    let mut records = Records::new(&files, letters, threads, console)?;
    pipeline::run(&mut records, threads, console, write_all, |parcel| output.write(&parcel.text))?;
    output.finish()?;
    console.summary(&format!("converted {}", records.tally()));
    Ok(())
}

impl<T> Outbox<'_, T> {
    /// Writes one FASTA record.
    pub fn fasta(&mut self, header: &str, letters: &[u8]) -> Result<()> {
        self.fasta_of_width(header, letters, LINE_WIDTH)
    }

    fn fasta_of_width(&mut self, header: &str, letters: &[u8], width: usize) -> Result<()> {
        put!(&mut self.parcel.text, ">{header}\n");
        letters.chunks(width).try_for_each(|line| {
            self.parcel.text.extend_from_slice(line);
            self.parcel.text.push(b'\n');
            self.send_if_full()
        })
    }
}
