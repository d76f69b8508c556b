package settings

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// word is one argument of a command. Only its text, which is the user's, can need quotes.
type word struct{ flag, text string }

// CommandLine returns the command that repeats a run, for a POSIX shell.
func CommandLine(kind Kind, file string, s Settings) string {
	return "sandwich " + strings.Join(quoteEach(commandWords(kind, file, s), posixWord), " ")
}

// PowerShellLine is CommandLine for PowerShell, from Windows's own 5.1 on.
func PowerShellLine(kind Kind, file string, s Settings) string {
	words := commandWords(kind, file, s)
	// Before 7.3, PowerShell loses these on the way to a program, and no escape suits every version.
	// Start-Process hands over a command line as it is written.
	if slices.ContainsFunc(words, func(w word) bool {
		return w == word{} || strings.Contains(w.text, `"`) || strings.HasSuffix(w.text, `\`)
	}) {
		return "Start-Process -NoNewWindow -Wait sandwich " + powerShellString(strings.Join(quoteEach(words, windowsWord), " "))
	}
	return "sandwich " + strings.Join(quoteEach(words, powerShellWord), " ")
}

// Arguments returns the flags in which the settings differ from others, quoted for a POSIX shell.
func (s Settings) Arguments(kind Kind, others Settings) []string {
	return quoteEach(s.flagWords(kind, others), posixWord)
}

func commandWords(kind Kind, file string, s Settings) []word {
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	return append([]word{{text: string(cmp.Or(kind, Fit))}, {text: file}}, s.flagWords(kind, Settings{})...)
}

func (s Settings) flagWords(kind Kind, others Settings) (words []word) {
	for _, d := range Flags(kind) {
		for _, text := range s.Texts(d) {
			switch flag := "--" + d.Flag(); {
			case slices.Contains(others.Texts(d), text):
			case d.Value == "" && text == "true":
				words = append(words, word{flag: flag})
			case d.Value == "" || strings.HasPrefix(text, "-"):
				words = append(words, word{flag + "=", text})
			default:
				words = append(words, word{flag: flag}, word{text: text})
			}
		}
	}
	return words
}

func quoteEach(words []word, quote func(word) string) (quoted []string) {
	for _, w := range words {
		if w.flag != "" && w.text == "" {
			quoted = append(quoted, w.flag)
		} else {
			quoted = append(quoted, quote(w))
		}
	}
	return quoted
}

var (
	plainInPOSIX = regexp.MustCompile(`^[\w.,:/+@%-][\w.,:/=+@%-]*$`)
	// In PowerShell a comma makes an array, @ spreads one, and a dot or colon splits what starts with a dash.
	plainInPowerShell = regexp.MustCompile(`^([A-Za-z][\w.:/=-]*|(0|[1-9]\d*)(\.\d*[1-9])?)$`)
	// It takes curly quotes for straight ones.
	powerShellQuote = regexp.MustCompile(`['‘’‚‛]`)
	// On a Windows command line, a backslash escapes only where a quote follows.
	beforeWindowsQuote = regexp.MustCompile(`(\\*)("|$)`)
)

func posixWord(w word) string {
	if plainInPOSIX.MatchString(w.text) {
		return w.flag + w.text
	}
	return w.flag + "'" + strings.ReplaceAll(w.text, "'", `'\''`) + "'"
}

func powerShellWord(w word) string {
	if plainInPowerShell.MatchString(w.text) {
		return w.flag + w.text
	}
	return powerShellString(w.flag + w.text)
}

func powerShellString(text string) string {
	return "'" + powerShellQuote.ReplaceAllString(text, "$0$0") + "'"
}

func windowsWord(w word) string {
	if plainInPOSIX.MatchString(w.text) {
		return w.flag + w.text
	}
	doubled := beforeWindowsQuote.ReplaceAllString(w.text, "$1$1$2")
	return w.flag + `"` + strings.ReplaceAll(doubled, `"`, `\"`) + `"`
}
