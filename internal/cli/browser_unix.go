//go:build unix

package cli

import "syscall"

// ownSession keeps the Ctrl-C that stops Sandwich from closing the browser too.
var ownSession = &syscall.SysProcAttr{Setsid: true}
