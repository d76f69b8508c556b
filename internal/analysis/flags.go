package analysis

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sandwich/internal/text/fault"
	"sandwich/models"
)

// Flag describes a setting as the command line spells it.
type Flag struct {
	Name string
	// Value names what follows the flag, such as COL. It is empty for a switch.
	Value string
	Help  string
	// Only limits the flag to one kind of analysis.
	Only Kind
}

// ReadingFlags correct how a file is read.
var ReadingFlags = []Flag{
	{Name: "sheet", Value: "NAME", Help: "a workbook's sheet, by name or number"},
	{Name: "separator", Value: "SEP", Help: "comma, semicolon, tab, bar, space, aligned, none, or one character"},
	{Name: "decimal", Value: "MARK", Help: "the decimal mark: point or comma"},
	{Name: "encoding", Value: "NAME", Help: "the text encoding, such as utf-8 or windows-1252"},
	{Name: "header-line", Value: "N", Help: "the line that holds the column names; -1 for none"},
	{Name: "missing", Value: "VALUE", Help: "one more value that means missing, such as -200 (repeatable)"},
	{Name: "categories", Value: "COLS", Help: "columns to treat as categories"},
	{Name: "numbers", Value: "COLS", Help: "columns to treat as numbers"},
}

// AnalysisFlags are all the other settings.
var AnalysisFlags = []Flag{
	{Name: "response", Value: "COL", Help: "the column to explain (default: the file's label, else the last column)"},
	{Name: "positive", Value: "VALUE", Help: "the response's value that counts as positive, against the rest"},
	{Name: "predictors", Value: "COLS", Help: "columns separated by commas, or none (default: all usable)"},
	{Name: "exposure", Value: "COL", Help: "what a count is per, for poisson"},
	{Name: "where", Value: "COL=VALUE", Help: "keep only these rows (repeatable)"},
	{Name: "model", Value: "NAME", Help: modelNames() + " (default: what suits the response)"},
	{Name: "prior-sd", Value: "SD", Help: "each coefficient's prior sd (default 1)"},
	{Name: "prior-mean", Value: "MEAN", Help: "each coefficient's prior mean (default 0)"},
	{Name: "no-standardize", Help: "leave the predictors in their own units"},
	{Name: "kernel", Value: "NAME", Help: "se, exponential, matern32 or matern52 (default se)"},
	{Name: "length-scale", Value: "LENGTH", Help: "the kernel's length (default: chosen by evidence)"},
	{Name: "signal-sd", Value: "SD", Help: "the kernel's sd (default: chosen by evidence)"},
	{Name: "x", Value: "COL", Help: "the points' first coordinate"},
	{Name: "y", Value: "COL", Help: "the points' second coordinate"},
	{Name: "window", Value: "X0,X1,Y0,Y1", Help: "where points could have been seen (default: their bounding box)"},
	{Name: "grid", Value: "50x40", Help: "cells across and up (default: about 1,000 in all)"},
	{Name: "mean", Value: "MEAN", Help: "the prior mean of the log intensity (default: log(points / area))"},
	{Name: "order", Value: "N", Help: "the χ order, above 1 (default 2)"},
	{Name: "preset", Value: "NAME", Help: "best, or paper for the published algorithm (default best)"},
	{Name: "family", Value: "NAME", Help: "full or meanfield"},
	{Name: "start", Value: "NAME", Help: "laplace or prior"},
	{Name: "gradient", Value: "NAME", Help: "CHIVI's gradient: path, score or reparam"},
	{Name: "batch-size", Value: "M", Help: "fit on minibatches of this many rows"},
	{Name: "iterations", Value: "N", Help: "take exactly this many steps"},
	{Name: "tighten", Help: "anneal until within the tolerance (on for best; --tighten=false turns it off)"},
	{Name: "baselines", Value: "NAMES", Help: "also run any of laplace, ep and hmc"},
	{Name: "tolerance", Value: "NATS", Help: "the width that counts as tight (default 0.2)"},
	{Name: "max-time", Value: "TIME", Help: "end with the best result so far after this long (default 60s)"},
	{Name: "seed", Value: "N", Help: "the random seed (default 1)"},
	{Name: "folds", Value: "K", Help: "the number of folds (default 10)", Only: KindCrossval},
	{Name: "splits", Value: "N", Help: "use this many random 90/10 splits instead of folds", Only: KindCrossval},
	{Name: "candidate", Value: "MODEL", Help: "a model to compare: predictors such as a,b or none, then any settings of its own, as in 'a,b; model=logit' (repeatable)", Only: KindCompare},
	{Name: "all-subsets", Help: "compare every subset of the predictors, of which there may be 12", Only: KindCompare},
	{Name: "sensitivity", Help: "vary the prior sd too (default: when that is quick; --sensitivity=false turns it off)", Only: KindCompare},
}

// FlagsFor returns the flags of a kind of analysis.
func FlagsFor(kind Kind) []Flag {
	return slices.DeleteFunc(slices.Concat(AnalysisFlags, ReadingFlags), func(f Flag) bool { return f.Only != "" && f.Only != kind })
}

func modelNames() string {
	var names []string
	for _, model := range models.List() {
		names = append(names, model.Name)
	}
	return strings.Join(names, ", ")
}

func (f Flag) key() string { return strings.ReplaceAll(f.Name, "-", "_") }

// settingIndexes locates each setting by its JSON name.
var settingIndexes = sync.OnceValue(func() map[string][]int {
	indexes := map[string][]int{}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Settings]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		indexes[name] = field.Index
	}
	return indexes
})

// field returns the setting that a flag stands for.
func (s *Settings) field(f Flag) reflect.Value {
	index, ok := settingIndexes()[f.key()]
	if !ok {
		panic("analysis: no setting for the flag " + f.Name)
	}
	return reflect.ValueOf(s).Elem().FieldByIndex(index)
}

// Set gives a setting the text that followed its flag. A list grows each time.
func (s *Settings) Set(f Flag, text string) error {
	field := s.field(f)
	kind := field.Type()
	if kind.Kind() == reflect.Pointer {
		kind = kind.Elem()
	}
	var value any = text
	var err error
	switch {
	case kind.Kind() == reflect.Slice && kind.Elem().Kind() == reflect.String:
		field.Set(reflect.Append(field, reflect.ValueOf(text)))
		return nil
	case kind == reflect.TypeFor[Duration]():
	case kind.Kind() == reflect.Bool:
		value, err = strconv.ParseBool(text)
	case kind.Kind() == reflect.Int || kind.Kind() == reflect.Int64:
		value, err = strconv.ParseInt(text, 10, 64)
	case kind.Kind() == reflect.Float64:
		var number float64
		if number, err = strconv.ParseFloat(strings.Replace(text, "−", "-", 1), 64); math.IsNaN(number) || math.IsInf(number, 0) {
			err = strconv.ErrRange
		}
		value = number
	}
	if err != nil {
		return fault.Setting(f.key(), "it must be %s", describeKind(kind))
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.setJSON(f.key(), encoded)
}

// CommandLine returns the shell command that repeats a run.
func CommandLine(kind Kind, file string, s Settings) string {
	kind = cmp.Or(kind, KindFit)
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	command := []string{"sandwich", string(kind), shellWord(file)}
	for _, f := range FlagsFor(kind) {
		for _, text := range flagTexts(f, s.field(f)) {
			switch {
			case f.Value == "" && text == "true":
				command = append(command, "--"+f.Name)
			case f.Value == "" || strings.HasPrefix(text, "-"):
				command = append(command, "--"+f.Name+"="+shellWord(text))
			default:
				command = append(command, "--"+f.Name, shellWord(text))
			}
		}
	}
	return strings.Join(command, " ")
}

// flagTexts returns the text for each time that the flag must be given.
func flagTexts(f Flag, field reflect.Value) []string {
	if field.IsZero() || (field.Kind() == reflect.Slice && field.Len() == 0) {
		return nil
	}
	switch value := reflect.Indirect(field).Interface().(type) {
	case Numbers:
		texts := make([]string, len(value))
		for i, number := range value {
			texts[i] = strconv.FormatFloat(number, 'f', -1, 64)
		}
		if f.Name == "grid" {
			return []string{strings.Join(texts, "x")}
		}
		return []string{strings.Join(texts, ",")}
	case List, []string:
		texts := field.Convert(reflect.TypeFor[[]string]()).Interface().([]string)
		commaList := f.Value == "COLS" || f.Value == "NAMES"
		if commaList && !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, ",") }) {
			return []string{strings.Join(texts, ",")}
		}
		return texts
	default:
		return []string{fmt.Sprint(value)}
	}
}

var plainWord = regexp.MustCompile(`^[\w.,:/+@%-][\w.,:/=+@%-]*$`)

// shellWord quotes text for a POSIX shell.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
