//! Where the bytes of a writer go.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Seek, SeekFrom, Write};
use std::path::Path;

use eady_compute::vectorized;
use tempfile::TempPath;

use super::classic::RECORD_COUNT_OFFSET;
use super::flusher::Flusher;

/// The bytes that are encoded and written at once. They stay in the second-level cache, and a full block passes the buffer by.
const BLOCK: usize = 1 << 18;

#[derive(Debug)]
pub(super) struct Sink {
    place: Place,
    /// Where the next byte goes.
    position: u64,
    block: Vec<u8>,
}

#[derive(Debug)]
enum Place {
    /// A file has a temporary name until it is first published.
    File(BufWriter<File>, Option<TempPath>, Flusher),
    Memory(Cursor<Vec<u8>>),
}

impl Sink {
    pub fn beside(path: &Path) -> io::Result<Self> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Created by hand, it has the permissions of any other new file.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".eady-")
            .suffix(".partial")
            .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?
            .into_parts();
        let file = BufWriter::with_capacity(BLOCK, file);
        Ok(Self::at(Place::File(file, Some(temporary), Flusher::default())))
    }

    pub fn in_memory() -> Self {
        Self::at(Place::Memory(Cursor::default()))
    }

    fn at(place: Place) -> Self {
        Self { place, position: 0, block: Vec::new() }
    }

    /// The bytes so far, unless they are in a file.
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.place {
            Place::File(..) => None,
            Place::Memory(memory) => Some(memory.get_ref()),
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn move_to(&mut self, position: u64) -> io::Result<()> {
        match &mut self.place {
            _ if position == self.position => {}
            Place::File(file, ..) => drop(file.seek(SeekFrom::Start(position))?),
            Place::Memory(memory) => memory.set_position(position),
        }
        self.position = position;
        Ok(())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.position += bytes.len() as u64;
        match &mut self.place {
            Place::File(file, _, flusher) => {
                file.write_all(bytes)?;
                flusher.count(file.get_ref(), bytes.len())
            }
            Place::Memory(memory) => {
                let more = (self.position as usize).saturating_sub(memory.get_ref().len());
                memory.get_mut().try_reserve(more)?;
                memory.write_all(bytes)
            }
        }
    }

    /// Writes the bytes of each value.
    pub fn write_each<const N: usize>(
        &mut self,
        values: &[f64],
        encode: impl Fn(f64) -> [u8; N],
    ) -> io::Result<()> {
        let mut block = std::mem::take(&mut self.block);
        block.resize(block.len().max(BLOCK.min(N * values.len())), 0);
        for values in values.chunks(BLOCK / N) {
            let block = &mut block[..N * values.len()];
            vectorized(
                #[inline(always)]
                || {
                    for (bytes, &value) in block.as_chunks_mut().0.iter_mut().zip(values) {
                        *bytes = encode(value);
                    }
                },
            );
            self.write(block)?;
        }
        self.block = block;
        Ok(())
    }

    /// Sets the number of records in the header.
    pub fn count_records(&mut self, records: u32) -> io::Result<()> {
        // In a file that others can see, the count must not reach the disk before the steps that it counts.
        if let Place::File(file, None, _) = &mut self.place {
            file.flush()?;
            file.get_ref().sync_data()?;
        }
        let position = self.position;
        self.move_to(RECORD_COUNT_OFFSET)?;
        self.write(&records.to_be_bytes())?;
        self.move_to(position)
    }

    /// Puts a file on the disk, at `path`.
    pub fn publish(&mut self, path: &Path) -> io::Result<()> {
        let Place::File(file, temporary, flusher) = &mut self.place else { return Ok(()) };
        file.flush()?;
        flusher.wait()?;
        file.get_ref().sync_all()?;
        temporary.take().map_or(Ok(()), |temporary| Ok(temporary.persist(path)?))
    }
}
