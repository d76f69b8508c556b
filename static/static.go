// Package static embeds what the browser loads: styles, JavaScript modules, fonts and ECharts.
package static

import "embed"

// Files is served under /static/.
//
//go:embed css js vendor icon.svg
var Files embed.FS
