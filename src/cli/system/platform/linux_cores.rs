//! Moving a new thread off its parent's core.

use rsakit::internal::Placement;

pub const PLACEMENT: Placement = Placement { current_core, leave_core };

#[expect(unsafe_code, reason = "the standard library does not say where a thread runs")]
fn current_core() -> Option<usize> {
    // SAFETY: the call has no arguments, and touches no memory of ours.
    usize::try_from(unsafe { libc::sched_getcpu() }).ok()
}

/// Forbids `core` to this thread, which moves it at once, and then allows it again. So the thread
/// ends with the cores that it had. If it has no other, the kernel refuses and nothing changes.
#[expect(unsafe_code, reason = "the standard library cannot choose a thread's cores")]
fn leave_core(core: usize) {
    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: a set of cores is an array of integers, so zeros are a valid one. Each call gets a set
    // of `SIZE` bytes, and `core` is checked to be one of its bits.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        if core >= 8 * SIZE || libc::sched_getaffinity(0, SIZE, &mut allowed) != 0 {
            return;
        }
        let mut others = allowed;
        libc::CPU_CLR(core, &mut others);
        libc::sched_setaffinity(0, SIZE, &others);
        libc::sched_setaffinity(0, SIZE, &allowed);
    }
}

#[test]
fn a_thread_keeps_all_of_its_cores() {
    let allowed = || {
        let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
        status.lines().find(|line| line.starts_with("Cpus_allowed:")).unwrap().to_owned()
    };
    let before = allowed();
    for core in [current_core().unwrap(), usize::MAX] {
        leave_core(core);
        assert_eq!(allowed(), before);
    }
}
