//! The container of Blosc 1: blocks that are shuffled, split by the bytes of a value, and compressed.

use super::{MAX_CHUNK, read_up_to, zstandard};

const HEADER: usize = 16;
const BYTE_SHUFFLE: u8 = 0x01;
const COPIED: u8 = 0x02;
const BIT_SHUFFLE: u8 = 0x04;
const NOT_SPLIT: u8 = 0x10;
const SHORT: &str = "it ends too soon";

fn word(bytes: &[u8], at: usize) -> Result<usize, String> {
    let word = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or(SHORT)?;
    Ok(u32::from_le_bytes(*word) as usize)
}

pub(super) fn decompress(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let (total, block_size) = (word(bytes, 4)?, word(bytes, 8)?);
    let (flags, value_size) = (bytes[2], usize::from(bytes[3]).max(1));
    if total > MAX_CHUNK || block_size == 0 {
        return Err(format!("it claims {total} bytes in blocks of {block_size}"));
    }
    if flags & COPIED != 0 {
        return Ok(bytes.get(HEADER..HEADER + total).ok_or(SHORT)?.to_vec());
    }
    let mut result = Vec::new();
    for (number, start) in (0..total).step_by(block_size).enumerate() {
        let len = block_size.min(total - start);
        let is_split = flags & NOT_SPLIT == 0
            && len == block_size
            && value_size <= 16
            && len / value_size >= 128;
        let splits = if is_split { value_size } else { 1 };
        let (mut block, mut at) = (Vec::new(), word(bytes, HEADER + 4 * number)?);
        for _ in 0..splits {
            let stream = bytes.get(at + 4..at + 4 + word(bytes, at)?).ok_or(SHORT)?;
            block.extend(expanded(stream, len / splits, flags >> 5)?);
            at += 4 + stream.len();
        }
        if block.len() != len {
            return Err(format!("a block has {} bytes in place of {len}", block.len()));
        }
        match (flags & BYTE_SHUFFLE, flags & BIT_SHUFFLE) {
            (0, 0) => result.extend(block),
            (0, _) => result.extend(bits_unshuffled(&block, value_size)),
            _ => result.extend(super::shuffle::unshuffle(&block, value_size)),
        }
    }
    Ok(result)
}

/// A stream that compression would not shorten is stored as it is.
fn expanded(stream: &[u8], len: usize, codec: u8) -> Result<Vec<u8>, String> {
    match codec {
        _ if stream.len() == len => Ok(stream.to_vec()),
        0 => blosclz(stream, len).ok_or_else(|| "a match lies outside its block".to_owned()),
        1 => lz4_flex::block::decompress(stream, len).map_err(|error| error.to_string()),
        2 => {
            let mut bytes = vec![0; len];
            snap::raw::Decoder::new()
                .decompress(stream, &mut bytes)
                .map_err(|error| error.to_string())?;
            Ok(bytes)
        }
        3 => read_up_to(len, flate2::read::ZlibDecoder::new(stream)),
        4 => zstandard(stream, len),
        _ => Err(format!("there is no codec {codec}")),
    }
}

/// Blosc's own codec. A control byte below 32 starts a run of literal bytes. Any other starts a
/// match, with its length in the three high bits, and the high bits of its distance in the rest.
fn blosclz(stream: &[u8], len: usize) -> Option<Vec<u8>> {
    let (mut input, mut output) = (stream.iter().copied().map(usize::from), Vec::new());
    let mut control = input.next().map(|first| first & 31);
    while let Some(code) = control {
        if code < 32 {
            output.extend(input.by_ref().take(code + 1).map(|byte| byte as u8));
        } else {
            let mut length = (code >> 5) + 2;
            let mut goes_on = code >> 5 == 7;
            while goes_on {
                let more = input.next()?;
                (length, goes_on) = (length + more, more == 255);
            }
            let mut distance = ((code & 31) << 8) + input.next()?;
            if distance == 8191 {
                distance += (input.next()? << 8) + input.next()?;
            }
            let from =
                output.len().checked_sub(distance + 1).filter(|_| output.len() + length <= len)?;
            // A match may overlap what it produces.
            (from..from + length).for_each(|index| output.push(output[index]));
        }
        control = input.next();
    }
    Some(output)
}

/// The block has the first byte of every value, then the second, and so on.
/// The block has the first bit of every value, then the second, and so on, if the values fill whole bytes of bits.
fn bits_unshuffled(block: &[u8], value_size: usize) -> Vec<u8> {
    let (count, mut bytes) = (block.len() / value_size, block.to_vec());
    if count == 0 || count % 8 != 0 {
        return bytes;
    }
    bytes[..count * value_size].fill(0);
    for (bit, plane) in block.chunks_exact(count / 8).take(8 * value_size).enumerate() {
        for (index, value) in bytes.chunks_exact_mut(value_size).enumerate() {
            value[bit / 8] |= (plane[index / 8] >> (index % 8) & 1) << (bit % 8);
        }
    }
    bytes
}
