//! The system's allocator, with a shelf on which freed arrays wait for the next time step.
//!
//! The system takes a large block back as soon as it is freed. The next step asks for the same sizes again, and would pay a page
//! fault for every 4 kB of them. On large grids those faults cost more than the arithmetic.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The system reuses smaller blocks well, and without our lock.
const LEAST_SIZE: usize = 1 << 19;
const PLACES: usize = 64;
const HUGE_PAGE: usize = 1 << 21;

#[global_allocator]
static ALLOCATOR: Reusing = Reusing(Mutex::new(Shelf {
    blocks: [None; PLACES],
    is_open: false,
    idle: 0,
    in_use: 0,
    most_in_use: 0,
}));

struct Reusing(Mutex<Shelf>);

/// The sizes are in bytes, and count only the large blocks.
struct Shelf {
    /// The address and the layout of each idle block, the newest first.
    blocks: [Option<(usize, Layout)>; PLACES],
    /// Whether freed blocks are kept. A Python program that only imports eady should get its memory back.
    is_open: bool,
    idle: usize,
    in_use: usize,
    most_in_use: usize,
}

impl Shelf {
    fn remove(&mut self, place: usize) -> Option<(*mut u8, Layout)> {
        let (address, layout) = self.blocks[place].take()?;
        self.blocks[place..].rotate_left(1);
        self.idle -= layout.size();
        Some((std::ptr::with_exposed_provenance_mut(address), layout))
    }

    /// Returns false if the shelf is empty.
    fn free_oldest(&mut self) -> bool {
        let oldest = self.blocks.iter().rposition(Option::is_some);
        let Some((block, layout)) = oldest.and_then(|place| self.remove(place)) else {
            return false;
        };
        // SAFETY: the block came from `System` with this layout, and only the shelf knew of it.
        unsafe { System.dealloc(block, layout) };
        true
    }

    /// Counts more bytes as in use. Idle blocks may raise the peak of memory by a quarter, and no more.
    fn add_use(&mut self, size: usize) {
        self.in_use += size;
        self.most_in_use = self.most_in_use.max(self.in_use);
        while self.in_use + self.idle > self.most_in_use + self.most_in_use / 4
            && self.free_oldest()
        {}
    }

    fn take(&mut self, layout: Layout) -> Option<*mut u8> {
        let place =
            self.blocks.iter().position(|block| block.is_some_and(|(_, own)| own == layout));
        let (block, _) = self.remove(place?)?;
        self.in_use += layout.size();
        Some(block)
    }

    fn put(&mut self, block: *mut u8, layout: Layout) {
        if self.blocks[PLACES - 1].is_some() {
            self.free_oldest();
        }
        self.blocks.rotate_right(1);
        self.blocks[0] = Some((block.expose_provenance(), layout));
        self.in_use -= layout.size();
        self.idle += layout.size();
        if !self.is_open {
            self.free_oldest();
        }
    }
}

pub fn start_reusing() {
    ALLOCATOR.shelf().is_open = true;
}

/// The bytes of a block that the shelf counts.
fn counted(size: usize) -> usize {
    if size < LEAST_SIZE { 0 } else { size }
}

/// Asks for huge pages within a new block, which then takes one fault where it would take 512. A refusal does no harm.
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
    let length = size.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within the block, and this advice changes none of its contents.
        unsafe { libc::madvise(block.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

impl Reusing {
    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn reused(&self, layout: Layout) -> Option<*mut u8> {
        (layout.size() >= LEAST_SIZE).then(|| self.shelf().take(layout)).flatten()
    }

    /// Counts a block of the system that has replaced one of `old` bytes, unless the system has refused it.
    fn noted(&self, block: *mut u8, [old, new]: [usize; 2]) -> *mut u8 {
        if !block.is_null() && old.max(new) >= LEAST_SIZE {
            // Advice would keep the system from growing a block in place.
            if old == 0 {
                ask_for_huge_pages(block, new);
            }
            let mut shelf = self.shelf();
            shelf.in_use -= counted(old);
            shelf.add_use(counted(new));
        }
        block
    }
}

// SAFETY: every block comes from `System`, whose contract is the same. A block is on the shelf only after its owner has freed it,
// leaves the shelf under the lock, and is handed out only for the very layout that it has. Nothing allocates under the lock.
unsafe impl GlobalAlloc for Reusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.reused(layout)
            .unwrap_or_else(|| self.noted(unsafe { System.alloc(layout) }, [0, layout.size()]))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some(block) = self.reused(layout) else {
            return self.noted(unsafe { System.alloc_zeroed(layout) }, [0, layout.size()]);
        };
        unsafe { block.write_bytes(0, layout.size()) };
        block
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.noted(unsafe { System.realloc(block, layout, size) }, [layout.size(), size])
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match layout.size() < LEAST_SIZE {
            true => unsafe { System.dealloc(block, layout) },
            false => self.shelf().put(block, layout),
        }
    }
}
