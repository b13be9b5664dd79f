//! Inputs, results and clocks.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufReader, Read};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ndarray::{Array, ArrayRef, Dimension};

pub type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;
pub type Work<'a> = Box<dyn FnMut() -> Outcome + Send + 'a>;

/// Arrays are little-endian doubles in standard layout. An input starts with the length of each axis.
pub struct Bench {
    pub folder: PathBuf,
    /// The one label to run, on one thread, so that the memory of the process is its own.
    pub alone: Option<String>,
}

impl Bench {
    pub fn read<D: Dimension>(&self, name: &str) -> Outcome<Array<f64, D>> {
        let (mut file, mut word) = (BufReader::new(File::open(self.folder.join(name))?), [0; 8]);
        let mut next = || file.read_exact(&mut word).map(|()| f64::from_le_bytes(word));
        let mut shape = D::zeros(D::NDIM.ok_or("an input has a fixed number of axes")?);
        for axis in 0..shape.ndim() {
            shape[axis] = next()? as usize;
        }
        let mut array = Array::zeros(shape);
        array.iter_mut().try_for_each(|value| next().map(|read| *value = read))?;
        Ok(array)
    }

    /// The input of a workload that makes its own data.
    pub fn size<const N: usize>(&self) -> Outcome<[usize; N]> {
        let size = self.read::<ndarray::Ix1>("size")?;
        Ok(std::array::from_fn(|axis| size[axis] as usize))
    }

    pub fn write<D: Dimension>(&self, name: &str, values: &ArrayRef<f64, D>) -> Outcome {
        if self.alone.is_none() {
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            std::fs::write(self.folder.join(name), bytes)?;
        }
        Ok(())
    }

    pub fn wants(&self, label: &str) -> bool {
        self.alone.as_ref().is_none_or(|alone| alone == label)
    }

    pub fn time(&self, label: &str, work: impl FnMut() -> Outcome + Send) -> Outcome {
        self.time_in_turns(&mut [(label, Box::new(work))])
    }

    /// Prints the least time of each work in seconds, on one thread and on two. They take turns, so that they share any
    /// spell of noise.
    pub fn time_in_turns(&self, works: &mut [(&str, Work<'_>)]) -> Outcome {
        let (most_threads, least_turns) = if self.alone.is_some() { (1, 2) } else { (2, 3) };
        for threads in 1..=most_threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            let mut least = vec![Duration::MAX; works.len()];
            let (first, mut turns) = (Instant::now(), 0);
            while turns < least_turns || first.elapsed().as_secs() < works.len() as u64 {
                for ((_, work), least) in works.iter_mut().zip(&mut least) {
                    *least = pool.install(|| least_in_a_turn(work))?.min(*least);
                }
                turns += 1;
            }
            for ((label, _), least) in works.iter().zip(least) {
                println!("{label}/{threads} {}", least.as_secs_f64());
            }
        }
        Ok(())
    }
}

fn least_in_a_turn(work: &mut Work<'_>) -> Outcome<Duration> {
    let (turn, mut least) = (Instant::now(), Duration::MAX);
    while turn.elapsed() < Duration::from_millis(60) {
        let lap = Instant::now();
        work()?;
        least = lap.elapsed().min(least);
    }
    Ok(least)
}

/// The most memory that the process has held, as Linux counts it.
pub fn peak_bytes() -> Outcome<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    Ok(1024
        * line.ok_or("the peak is not reported")?.trim_end_matches("kB").trim().parse::<u64>()?)
}

pub fn copying(count: usize) -> Work<'static> {
    let (source, mut target) = (vec![1.0f64; count], vec![2.0; count]);
    Box::new(move || {
        black_box(&mut target).copy_from_slice(black_box(&source));
        Ok(())
    })
}

pub fn spaced(first: f64, last: f64, count: usize) -> Vec<f64> {
    Array::linspace(first, last, count).to_vec()
}

pub fn longitudes(count: usize) -> Vec<f64> {
    (0..count).map(|i| 360.0 * i as f64 / count as f64).collect()
}
