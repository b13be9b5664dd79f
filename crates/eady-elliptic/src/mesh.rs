//! The points of a problem, padded to the three axes `[z, y, x]`, and their neighbours.

use std::ops::Range;

pub(crate) type Index = [usize; 3];

/// The two axes other than this one, in rising order.
pub(crate) fn others(axis: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][axis]
}

/// Points are numbered in standard layout. Neighbours wrap round every axis; between walls nothing links them there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Mesh {
    pub shape: [usize; 3],
    /// Whether each axis is periodic. An axis of one point never is.
    pub periodic: [bool; 3],
    pub strides: [usize; 3],
}

impl Mesh {
    pub fn new(shape: [usize; 3], periodic: [bool; 3]) -> Self {
        let periodic = [0, 1, 2].map(|d| periodic[d] && shape[d] > 1);
        Self { shape, periodic, strides: [shape[1] * shape[2], shape[2], 1] }
    }

    pub fn len(&self) -> usize {
        self.shape[0] * self.strides[0]
    }

    /// The axes of more than one point.
    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&d| self.shape[d] > 1)
    }

    #[inline]
    pub fn flat(&self, [k, j, i]: Index) -> usize {
        k * self.strides[0] + j * self.strides[1] + i
    }

    pub fn index(&self, point: usize) -> Index {
        [0, 1, 2].map(|d| point / self.strides[d] % self.shape[d])
    }

    /// The number and the index of each point.
    #[inline]
    pub fn points(self) -> impl Iterator<Item = (usize, Index)> {
        // One flat loop, unlike nested ones, lets the compiler inline what is done with each point.
        let [_, rows, columns] = self.shape;
        let [mut k, mut j, mut i] = [0; 3];
        (0..self.len()).map(move |point| {
            let index = [k, j, i];
            i += 1;
            if i == columns {
                (k, j, i) = if j + 1 == rows { (k + 1, 0, 0) } else { (k, j + 1, 0) };
            }
            (point, index)
        })
    }

    /// All pairs of a point and the next along `d`, as runs of consecutive points.
    pub fn pairs(self, d: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
        let stride = self.strides[d];
        let block = self.strides[d] * self.shape[d];
        (0..self.len()).step_by(block).flat_map(move |start| {
            let end = start + block;
            [[start..end - stride, start + stride..end], [end - stride..end, start..start + stride]]
        })
    }

    /// The indices whose entry on `axis` is `at`.
    pub fn plane(self, axis: usize, at: usize) -> impl Iterator<Item = Index> {
        let mut shape = self.shape;
        shape[axis] = 1;
        Self::new(shape, self.periodic).points().map(move |(_, mut index)| {
            index[axis] = at;
            index
        })
    }

    /// Whether a face lies between this point and the next along `d`.
    #[inline]
    pub fn has_face(&self, d: usize, index: Index) -> bool {
        self.periodic[d] || index[d] + 1 < self.shape[d]
    }

    /// The next point along `d`. Only the entry `d` of the index is read.
    #[inline]
    pub fn ahead(&self, d: usize, point: usize, index: Index) -> usize {
        if index[d] + 1 < self.shape[d] {
            point + self.strides[d]
        } else {
            point - index[d] * self.strides[d]
        }
    }

    #[inline]
    pub fn behind(&self, d: usize, point: usize, index: Index) -> usize {
        if index[d] > 0 {
            point - self.strides[d]
        } else {
            point + (self.shape[d] - 1) * self.strides[d]
        }
    }

    /// The four points round the corner after a point: itself, the next along `d`, along `e`, and along both.
    #[inline]
    pub fn corner(&self, [d, e]: [usize; 2], point: usize, index: Index) -> [usize; 4] {
        let along_d = self.ahead(d, point, index);
        [point, along_d, self.ahead(e, point, index), self.ahead(e, along_d, index)]
    }
}
