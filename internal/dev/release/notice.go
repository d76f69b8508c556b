package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets"
)

const noticeText = `Sandwich's own code and manual are under the MIT licence, in LICENSE. What follows is
others' work, each under its own terms. An archive holds their full texts in licenses/.

SAMPLE DATA

These files are in datasets/samples, and built into the binary. They are data that the
program reads, and are not under the MIT licence. The dashboard downloads each as it is.

%s
VENDORED FILES

These are in static/vendor, with their licences, and built into the binary.

Apache ECharts, from the Apache Software Foundation (https://www.apache.org/): Apache-2.0
    It holds ZRender and parts of d3: BSD-3-Clause
Inter, a font: OFL-1.1
Source Serif, a font: OFL-1.1

GO MODULES

These are built into the binary, unchanged. The source of each, as MPL-2.0 requires us
to say, is at its path. "go version -m sandwich" prints their versions. Where a
module holds parts under further terms, its own text says so.

%s`

// module is a dependency, with the paths of its licences and notices.
type module struct {
	path  string
	files []string
}

var legalFile = regexp.MustCompile(`(?i)^((sqlite-)?licen[cs]e|copying|notice|patents)`)

// dependencies lists the modules in any system's binary.
func dependencies() ([]module, error) {
	goRoot, err := goTool(nil, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	folders := map[string]string{"go.googlesource.com/go": goRoot}
	for _, s := range systems {
		listed, err := goTool(s.environment(), "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", ".")
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(listed) {
			path, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
			folders[path] = folder
		}
	}
	var modules []module
	for _, path := range slices.Sorted(maps.Keys(folders)) {
		entries, err := os.ReadDir(folders[path])
		if err != nil {
			return nil, err
		}
		m := module{path: path}
		for _, entry := range entries {
			if legalFile.MatchString(entry.Name()) && !entry.IsDir() {
				m.files = append(m.files, filepath.Join(folders[path], entry.Name()))
			}
		}
		modules = append(modules, m)
	}
	return modules, nil
}

// licencePhrases tells licences apart. The first that matches a file names it.
var licencePhrases = []struct{ name, phrase string }{
	{"MPL-2.0", `Mozilla Public License,? [Vv]ersion 2\.0`},
	{"Apache-2.0", `Apache License,? Version 2\.0`},
	{"BSD-3-Clause", `Redistribution and use in source and binary forms.* endorse or promote`},
	{"BSD-2-Clause", `Redistribution and use in source and binary forms`},
	{"MIT", `Permission is hereby granted, free of charge`},
	{"ISC", `Permission to use, copy, modify, and(/or)? distribute this software for any purpose`},
	{"public domain", `dedicated to the public domain`},
}

func (m module) licences() ([]string, error) {
	var names []string
	for _, path := range m.files {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		text := strings.Join(strings.Fields(string(content)), " ")
		for _, licence := range licencePhrases {
			if regexp.MustCompile(licence.phrase).MatchString(text) {
				names = append(names, licence.name)
				break
			}
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s has no licence that we know: read it, and add it to licencePhrases if we may ship under it", m.path)
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

func notice() (string, error) {
	var samples, modules strings.Builder
	for _, sample := range datasets.Samples() {
		if !sample.Simulated {
			fmt.Fprintf(&samples, "%s: %s\n", sample.File, sample.Credit)
		}
	}
	all, err := dependencies()
	if err != nil {
		return "", err
	}
	for _, m := range all {
		names, err := m.licences()
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&modules, "%s: %s\n", m.path, strings.Join(names, ", "))
	}
	return fmt.Sprintf(noticeText, &samples, &modules), nil
}

func rewriteNotice() error {
	text, err := notice()
	if err != nil {
		return err
	}
	return os.WriteFile("NOTICE", []byte(text), 0o644)
}
