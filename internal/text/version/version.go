// Package version says which Sandwich this is.
package version

import (
	"runtime/debug"
	"sync"
)

// Number is raised at each release.
const Number = "0.2.0"

// commitDigits is enough to find a commit by.
const commitDigits = 7

// String returns Number and, in a binary built from a clone, its commit: 0.2.0+1a2b3c4.
var String = sync.OnceValue(func() string {
	build, _ := debug.ReadBuildInfo()
	return describe(build)
})

func describe(build *debug.BuildInfo) string {
	if build == nil {
		return Number
	}
	settings := map[string]string{}
	for _, setting := range build.Settings {
		settings[setting.Key] = setting.Value
	}
	commit := settings["vcs.revision"]
	if len(commit) < commitDigits {
		return Number
	}
	if settings["vcs.modified"] == "true" {
		return Number + "+" + commit[:commitDigits] + ".modified"
	}
	return Number + "+" + commit[:commitDigits]
}
