//! Cutting work into one part for each thread, without allocating.

/// Work that can be cut in two, such as some rows of several arrays.
pub trait Divisible: Send + Sized {
    /// The number of units, such as rows, between which it can be cut.
    fn units(&self) -> usize;
    /// The first `units`, and the rest.
    fn cut(self, units: usize) -> [Self; 2];
}

/// Cuts `whole` into at most `count` nearly equal parts, and calls `work(first unit, part)` for each on a thread.
///
/// The caller keeps the first half at every cut, so a thread tends to meet the same units in every call.
pub fn for_each_part<D: Divisible>(whole: D, count: usize, work: &(dyn Fn(usize, D) + Sync)) {
    let count = count.min(whole.units());
    if count < 2 {
        return work(0, whole);
    }
    let middle = whole.units() * (count / 2) / count;
    let [lower, upper] = whole.cut(middle);
    rayon::join(
        || for_each_part(lower, count / 2, work),
        || for_each_part(upper, count - count / 2, &|first, part| work(middle + first, part)),
    );
}

impl<T: Send> Divisible for &mut [T] {
    fn units(&self) -> usize {
        self.len()
    }

    fn cut(self, units: usize) -> [Self; 2] {
        self.split_at_mut(units).into()
    }
}

impl<T: Sync> Divisible for &[T] {
    fn units(&self) -> usize {
        self.len()
    }

    fn cut(self, units: usize) -> [Self; 2] {
        self.split_at(units).into()
    }
}

/// Values whose unit is a run of `len` of them. The last run may be shorter.
#[derive(Debug)]
pub struct Runs<'a, T> {
    /// All the values.
    pub values: &'a mut [T],
    /// The length of a run.
    pub len: usize,
}

impl<'a, T> IntoIterator for Runs<'a, T> {
    type Item = &'a mut [T];
    type IntoIter = std::slice::ChunksMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.chunks_mut(self.len)
    }
}

impl<T: Send> Divisible for Runs<'_, T> {
    fn units(&self) -> usize {
        self.values.len().div_ceil(self.len)
    }

    fn cut(self, units: usize) -> [Self; 2] {
        let len = self.len;
        self.values.cut(units * len).map(|values| Self { values, len })
    }
}

/// Both have the same number of units.
impl<A: Divisible, B: Divisible> Divisible for (A, B) {
    fn units(&self) -> usize {
        self.0.units()
    }

    fn cut(self, units: usize) -> [Self; 2] {
        let [lower_a, upper_a] = self.0.cut(units);
        let [lower_b, upper_b] = self.1.cut(units);
        [(lower_a, lower_b), (upper_a, upper_b)]
    }
}

/// All have the same number of units.
impl<D: Divisible, const M: usize> Divisible for [D; M] {
    fn units(&self) -> usize {
        self.first().map_or(0, D::units)
    }

    fn cut(self, units: usize) -> [Self; 2] {
        let mut halves = self.map(|whole| whole.cut(units).map(Some));
        [0, 1]
            .map(|half| halves.each_mut().map(|both| both[half].take().expect("it is taken once")))
    }
}

/// Any number of slices of equal length, which are cut at the same place. Unlike the others, it allocates when it is cut.
#[derive(Debug)]
pub struct Slices<'a, T>(pub Vec<&'a mut [T]>);

impl<T: Send> Divisible for Slices<'_, T> {
    fn units(&self) -> usize {
        self.0.first().map_or(0, |values| values.len())
    }

    fn cut(self, units: usize) -> [Self; 2] {
        let (lower, upper) = self.0.into_iter().map(|values| values.split_at_mut(units)).unzip();
        [Self(lower), Self(upper)]
    }
}
