//go:build !unix

package cli

import "syscall"

// ownSession is not needed where the system, and not our child, starts the browser.
var ownSession *syscall.SysProcAttr
