package process

import (
	"os"
	"os/exec"
	"syscall"
)

func ownGroup(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// KillGroup ends a process. On Windows, those that it has started go on.
func KillGroup(p *os.Process) error { return p.Kill() }

// Share returns size bytes of memory. On Windows they are not in the named file.
func Share(_ string, size int) ([]byte, error) { return make([]byte, size), nil }

// Inherited returns nil, since Windows passes on only the standard files.
func Inherited(int) *os.File { return nil }
