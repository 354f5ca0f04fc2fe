//go:build unix

package process

import (
	"os"
	"os/exec"
	"syscall"
)

func ownGroup(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// KillGroup ends an isolated process, and those that it has started.
func KillGroup(p *os.Process) error {
	if err := syscall.Kill(-p.Pid, syscall.SIGKILL); err != syscall.ESRCH {
		return err
	}
	return os.ErrProcessDone
}

// Share returns size bytes of memory that are also the content of a new file.
// What a process has stored there can be read even after it has crashed.
func Share(name string, size int) ([]byte, error) {
	f, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	if _, err := f.Write(make([]byte, size)); err != nil {
		return nil, err
	}
	const readAndWrite = syscall.PROT_READ | syscall.PROT_WRITE
	return syscall.Mmap(int(f.Fd()), 0, size, readAndWrite, syscall.MAP_SHARED)
}

// Inherited returns a file that the parent has passed on. Programs that this process
// starts do not get it, so that it closes when this process ends.
func Inherited(descriptor int) *os.File {
	syscall.CloseOnExec(descriptor)
	return os.NewFile(uintptr(descriptor), "inherited")
}
