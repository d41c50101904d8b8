"""What it takes to run fast on the host. Nothing here knows about the machine.

kernels                 Python functions that numba compiles, once that pays
break_even              the rule that says when it pays
job, clock              the work in hand: its cancellation, and its time less that spent compiling
numba_compiler          compiling a kernel, with kernel_cache to keep the result
native                  LLVM text as a callable function
compiler_thread         compiling without blocking Ctrl-C
disk_cache, atomic      compiled code on disk, and the one way to replace a file
signals                 Ctrl-C, SIGTERM and SIGHUP
host_memory             asking whether the host has memory to spare
"""
