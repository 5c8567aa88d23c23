//! Keeping freed memory for CBC's next node.
#![allow(unsafe_code)]

/// CBC allocates and frees a factorisation at every node. By default glibc hands that memory back
/// to the kernel each time, which takes a third of a tree's time.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn keep_freed_memory() {
    use nix::libc::{M_MMAP_THRESHOLD, M_TRIM_THRESHOLD, mallopt};

    static ONCE: std::sync::Once = std::sync::Once::new();
    // SAFETY: `mallopt` takes no pointers, and locks the heap itself.
    ONCE.call_once(|| unsafe {
        mallopt(M_TRIM_THRESHOLD, 16 << 20);
        mallopt(M_MMAP_THRESHOLD, 8 << 20);
    });
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn keep_freed_memory() {}
