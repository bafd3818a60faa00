//! Memory for tables that are written at scattered places. With small pages, most of the time of
//! such a write goes into finding its page, so these ask for huge ones where the system has them.

use std::io;

/// Zeroed bytes that start a page, and that go back to the system when they are dropped.
#[cfg(any(unix, windows))]
pub struct Pages(memmap2::MmapMut);
#[cfg(not(any(unix, windows)))]
pub struct Pages(Vec<u64>);

impl Pages {
    /// `bytes` is a multiple of 8.
    pub fn new(bytes: usize) -> io::Result<Self> {
        #[cfg(any(unix, windows))]
        let mut pages = Self(memmap2::MmapMut::map_anon(bytes)?);
        #[cfg(not(any(unix, windows)))]
        let mut pages = Self(vec![0; bytes / 8]);
        prefer_huge_pages(pages.bytes());
        Ok(pages)
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.0[..])
    }
}

pub fn zeroed_table<T: bytemuck::Zeroable + Clone>(len: usize) -> Vec<T> {
    let mut table = vec![T::zeroed(); len];
    prefer_huge_pages(&mut table);
    table
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "a vector's pages have no safe interface")]
fn prefer_huge_pages<T>(table: &mut [T]) {
    const HUGE_PAGE: usize = 1 << 21;
    let start = table.as_mut_ptr().cast::<u8>();
    let lead = start.align_offset(HUGE_PAGE);
    let bytes = size_of_val(table).saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: the range lies within the table, and this advice leaves its content alone.
        unsafe { libc::madvise(start.add(lead).cast(), bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages<T>(_: &mut [T]) {}
