"""This package makes code run fast on the host. Nothing here knows about the emulated machine.

kernels                 Python functions that numba compiles once compiling would save time
break_even              the rule that says when compiling would save time
job, clock              a piece of work that can be cancelled; and its time, without compiling
numba_compiler          compiling a kernel, with kernel_cache to keep the result
native                  LLVM text as a callable function
compiler_thread         compiling without blocking Ctrl-C
disk_cache, atomic      compiled code on disk; and replacing a file safely
signals                 Ctrl-C, SIGTERM and SIGHUP
host_memory             asking whether the host has memory to spare
"""
