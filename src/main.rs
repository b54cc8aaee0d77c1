fn main() {
    let code = wardplan::run_command_line(std::env::args_os());
    // A HiGHS thread may have been left running at a deadline, so C++ destructors must not run under it.
    // SAFETY: every file and stream has been flushed.
    unsafe { libc::_exit(code.into()) }
}
