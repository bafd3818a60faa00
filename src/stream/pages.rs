//! Memory for tables that are written at scattered places.

/// The size of a huge page on x86-64.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 1 << 21;

/// `len` zeros, on huge pages where the system has them. With small pages, most of the time of a
/// scattered write goes into finding its page.
#[allow(unsafe_code)]
pub fn zeroed_table<T: bytemuck::Zeroable + Clone>(len: usize) -> Vec<T> {
    #[cfg_attr(not(target_os = "linux"), allow(unused_mut))]
    let mut table = vec![T::zeroed(); len];
    #[cfg(target_os = "linux")]
    {
        let start = table.as_mut_ptr().cast::<u8>();
        let lead = start.align_offset(HUGE_PAGE);
        let bytes = size_of_val(&table[..]).saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies within the table, and this advice leaves its content alone.
            unsafe { libc::madvise(start.add(lead).cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    table
}
