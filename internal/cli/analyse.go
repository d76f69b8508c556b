package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sandwich/datasets"
	"sandwich/internal/analysis"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// request is what the flags of a command that reads a file ask for.
type request struct {
	asked settings.Settings
	json  bool
}

// settingFlag passes a flag's text to the settings.
type settingFlag struct {
	*settings.Setting
	asked *settings.Settings
}

func (f settingFlag) Set(text string) error { return f.asked.Set(f.Setting, text) }
func (f settingFlag) String() string        { return "" }

func (f settingFlag) Type() string {
	if f.Value == "" {
		return "bool"
	}
	return f.Value
}

// bind gives a command its flags and its one argument.
func (r *request) bind(command *cobra.Command, flags []*settings.Setting) {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one file, not %d. To try it: sandwich %[1]s sample:pima", command.Name(), len(args))
		}
		return nil
	}
	command.Flags().SortFlags = false
	for _, flag := range flags {
		if added := command.Flags().VarPF(settingFlag{flag, &r.asked}, flag.Flag(), "", flag.Usage()); flag.Value == "" {
			added.NoOptDefVal = "true"
		}
	}
	command.Flags().BoolVar(&r.json, "json", false, "print one JSON object")
}

// analysisCommand completes a command that runs one kind of analysis and prints its result.
// Each of saves writes a file from the result, after it is printed.
func analysisCommand[R any](command *cobra.Command, kind settings.Kind, show func(io.Writer, *R), saves ...func(*R) error) *cobra.Command {
	var r request
	r.bind(command, settings.Flags(kind))
	command.RunE = func(command *cobra.Command, args []string) error {
		table, err := r.read(args[0], command.InOrStdin())
		if err != nil {
			return err
		}
		progress := newProgress(command.ErrOrStderr())
		result, err := analysis.RunWatched(command.Context(), kind, table, r.asked, event.Watcher{Emit: progress.show})
		progress.clear()
		if err != nil {
			return err
		}
		if r.json {
			for _, note := range table.Notes {
				fmt.Fprintln(command.ErrOrStderr(), "File:", printable(note))
			}
			err = printJSON(command.OutOrStdout(), result)
		} else {
			show(command.OutOrStdout(), result.(*R))
			printNotes(command.OutOrStdout(), "File", slices.DeleteFunc(table.Notes, result.(interface{ WarnsOf(string) bool }).WarnsOf))
		}
		for _, save := range saves {
			err = errors.Join(err, save(result.(*R)))
		}
		return err
	}
	return command
}

// read loads the main file, and any that the settings name.
func (r *request) read(path string, stdin io.Reader) (*datasets.Table, error) {
	if name, ok := strings.CutPrefix(path, "sample:"); ok {
		sample, err := datasets.FindSample(name)
		if err != nil {
			return nil, err
		}
		suited, err := settings.Parse(sample.Settings)
		if err != nil {
			return nil, err
		}
		r.asked = r.asked.ForSample(suited)
	}
	table, err := readTable(path, stdin, r.asked.Options())
	if err != nil {
		return nil, err
	}
	r.asked, err = r.asked.WithFiles(func(path string) (settings.File, error) {
		table, err := readTable(path, stdin, datasets.Options{})
		return settings.File{Name: path, Table: table}, err
	})
	return table, err
}

// readTable reads a file, a sample, or for "-" standard input.
func readTable(path string, stdin io.Reader, options datasets.Options) (*datasets.Table, error) {
	if name, ok := strings.CutPrefix(path, "sample:"); ok {
		sample, err := datasets.FindSample(name)
		if err != nil {
			return nil, err
		}
		return datasets.Read(bytes.NewReader(sample.Bytes()), sample.File, options)
	}
	if path == "-" {
		return datasets.Read(stdin, "standard input", options)
	}
	file, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fault.New(fault.Invalid, "cannot open %s: %v", words.Quoted(path), cause.Err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fault.New(fault.Invalid, "%s is a folder, not a file", words.Quoted(path))
	}
	return datasets.Read(file, filepath.Base(path), options)
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
