package localdb

import (
	"fmt"
	"os"
)

// commandLine returns a process's NUL-terminated arguments, or nothing if it has ended.
func commandLine(pid int) []byte {
	arguments, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return arguments
}
