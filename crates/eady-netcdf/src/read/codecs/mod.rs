//! The compression filters of HDF5 that `hdf5-reader` lacks or is slow at, by the numbers that the HDF Group gave them.

mod blosc;
mod shuffle;

use std::io::Read;

use hdf5_reader::FilterRegistry;
use hdf5_reader::error::Error;

/// The most bytes that one chunk may hold once it is decompressed.
const MAX_CHUNK: usize = 1 << 31;

const SHUFFLE: u16 = 2;

type Decoder = fn(&[u8]) -> Result<Vec<u8>, String>;

const DECODERS: [(u16, &str, Decoder); 4] = [
    (307, "bzip2", |bytes| read_up_to(MAX_CHUNK, bzip2::read::BzDecoder::new(bytes))),
    (32000, "LZF", lzf),
    (32001, "Blosc", blosc::decompress),
    (32015, "Zstandard", |bytes| zstandard(bytes, MAX_CHUNK)),
];

const UNSUPPORTED: [(u16, &str); 5] =
    [(32008, "bitshuffle"), (32013, "ZFP"), (32017, "SZ"), (32024, "SZ3"), (32026, "Blosc2")];

pub(super) fn registry() -> FilterRegistry {
    let mut registry = FilterRegistry::new();
    registry.register(SHUFFLE, Box::new(|_, bytes, size| Ok(shuffle::unshuffle(bytes, size))));
    for (id, name, decode) in DECODERS {
        let damaged =
            move |reason| Error::InvalidData(format!("a chunk of {name} is damaged: {reason}"));
        registry.register(id, Box::new(move |_, bytes, _| decode(bytes).map_err(damaged)));
    }
    for (id, name) in UNSUPPORTED {
        let refusal =
            move || Error::UnsupportedFilter(format!("{name}; `nccopy -F none` removes it"));
        registry.register(id, Box::new(move |_, _, _| Err(refusal())));
    }
    registry
}

fn read_up_to(limit: usize, decoder: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    decoder.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > limit { Err(format!("it holds more than {limit} bytes")) } else { Ok(bytes) }
}

fn zstandard(bytes: &[u8], limit: usize) -> Result<Vec<u8>, String> {
    read_up_to(
        limit,
        ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|error| error.to_string())?,
    )
}

/// The stream does not say how long its result is, so the room doubles until it suffices.
fn lzf(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let mut room = (4 * bytes.len()).max(64);
    loop {
        match lzf::decompress(bytes, room) {
            Err(lzf::LzfError::BufferTooSmall) if room < MAX_CHUNK => room *= 2,
            result => return result.map_err(|error| error.to_string()),
        }
    }
}
