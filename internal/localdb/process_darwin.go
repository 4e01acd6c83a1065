package localdb

import "golang.org/x/sys/unix"

// commandLine returns a process's NUL-terminated arguments, or nothing if it has ended.
func commandLine(pid int) []byte {
	arguments, _ := unix.SysctlRaw("kern.procargs2", pid)
	return arguments
}
