// Package process ends a child process together with all that it has started,
// and lets a child share a little memory with its parent.
package process

import "os/exec"

// Isolate puts a command from [exec.CommandContext] into a group of its own,
// and makes its context end that whole group.
func Isolate(cmd *exec.Cmd) {
	ownGroup(cmd)
	cmd.Cancel = func() error { return KillGroup(cmd.Process) }
}
