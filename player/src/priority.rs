//! Lets the threads that the sound waits for go before other work.

/// For the calling thread. Linux allows it only with the right to, which the `audio` or `pipewire` group often gives.
#[expect(unsafe_code)]
pub fn raise() {
    // SAFETY: it takes no pointer. On Linux, process 0 is the calling thread. −11 is what PulseAudio takes.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::setpriority(libc::PRIO_PROCESS, 0, -11);
    }
    // SAFETY: it takes no pointer.
    #[cfg(target_os = "macos")]
    unsafe {
        libc::pthread_set_qos_class_self_np(libc::qos_class_t::QOS_CLASS_USER_INTERACTIVE, 0);
    }
    // SAFETY: the handle of the calling thread is always valid.
    #[cfg(windows)]
    unsafe {
        use windows_sys::Win32::System::Threading::{
            GetCurrentThread, SetThreadPriority, THREAD_PRIORITY_HIGHEST,
        };
        SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_HIGHEST);
    }
}
