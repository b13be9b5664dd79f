//! The shuffle filter of HDF5 and of Blosc, which stores the first bytes of all values, then their second bytes, and so on.

use eady_compute::vectorized;

/// Puts the bytes of each value of `size` bytes together again. Bytes beyond the last whole value stay where they are.
pub(super) fn unshuffle(bytes: &[u8], size: usize) -> Vec<u8> {
    match size {
        2 => interleaved::<2>(bytes),
        4 => interleaved::<4>(bytes),
        8 => interleaved::<8>(bytes),
        _ => hdf5_reader::filters::shuffle::unshuffle(bytes, size),
    }
}

fn interleaved<const SIZE: usize>(bytes: &[u8]) -> Vec<u8> {
    let mut result = vec![0; bytes.len()];
    let (values, rest) = result.as_chunks_mut::<SIZE>();
    rest.copy_from_slice(&bytes[bytes.len() - rest.len()..]);
    vectorized(
        #[inline(always)]
        || {
            let count = values.len();
            let mut planes = [&bytes[..0]; SIZE];
            for (byte, plane) in planes.iter_mut().enumerate() {
                *plane = &bytes[byte * count..][..count];
            }
            for (index, value) in values.iter_mut().enumerate() {
                for byte in 0..SIZE {
                    value[byte] = planes[byte][index];
                }
            }
        },
    );
    result
}
