package cli

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// browserCommand returns the command that opens an address, or nil if nobody is at this machine's screen.
func browserCommand() []string {
	// By convention it is a list of commands to choose from.
	chosen, _, _ := strings.Cut(os.Getenv("BROWSER"), string(os.PathListSeparator))
	switch {
	case chosen == "none":
		return nil
	case chosen != "":
		return []string{chosen}
	case os.Getenv("SSH_CONNECTION") != "":
		return nil
	case runtime.GOOS == "darwin":
		return []string{"open"}
	case runtime.GOOS == "windows":
		return []string{"rundll32", "url.dll,FileProtocolHandler"}
	case os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "":
		return []string{"xdg-open"}
	}
	return nil
}

// startDetached does not wait, since the command may be the browser itself.
func startDetached(command []string) error {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.SysProcAttr = ownSession
	if err := cmd.Start(); err != nil {
		return err
	}
	go func() { _ = cmd.Wait() }()
	return nil
}
