// Command release builds an archive for each system, and their checksums. Run it from the repository's root.
//
//	go run ./internal/dev/release [-out dist] [-only linux/arm64,…] [-- flags for go build]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sandwich/internal/text/version"
)

// system is one that Sandwich is built for.
type system struct{ os, arch string }

var systems = []system{
	{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}, {"windows", "arm64"},
}

// environment builds for the system with no C library, so that one binary runs on every Linux.
func (s system) environment() []string {
	return []string{"CGO_ENABLED=0", "GOOS=" + s.os, "GOARCH=" + s.arch}
}

// name is that of the archive, and of the one folder in it.
func (s system) name() string {
	return fmt.Sprintf("sandwich-%s-%s-%s", version.Number, strings.Replace(s.os, "darwin", "macos", 1), s.arch)
}

const checksumFile = "SHA256SUMS"

// fileTime is fixed, so that one commit always gives the same archives.
var fileTime = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	noticeOnly := flag.Bool("notice", false, "only rewrite NOTICE")
	chosen := systems
	flag.Func("only", "build only these systems, as in linux/arm64,windows/amd64", func(list string) error {
		chosen = nil
		for name := range strings.SplitSeq(list, ",") {
			goos, arch, _ := strings.Cut(name, "/")
			if !slices.Contains(systems, system{goos, arch}) {
				return fmt.Errorf("%s is not one of %v", name, systems)
			}
			chosen = append(chosen, system{goos, arch})
		}
		return nil
	})
	flag.Parse()
	var err error
	if *noticeOnly {
		err = rewriteNotice()
	} else {
		err = release(*out, chosen, func(s system, binary string) error {
			_, err := goTool(s.environment(), slices.Concat([]string{"build", "-trimpath", "-ldflags=-s -w"}, flag.Args(), []string{"-o", binary, "."})...)
			return err
		})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func goTool(environment []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), environment...), os.Stderr
	printed, err := cmd.Output()
	return strings.TrimSpace(string(printed)), err
}

func release(out string, systems []system, build func(s system, binary string) error) error {
	files, err := documents()
	if err != nil {
		return err
	}
	// Not under out, where the binaries would mark the clone as modified.
	scratch, err := os.MkdirTemp("", "sandwich-release-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	for _, s := range systems {
		if err := build(s, filepath.Join(scratch, s.name())); err != nil {
			return fmt.Errorf("building %s: %w", s.name(), err)
		}
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, s := range systems {
		name, archive, err := pack(s, filepath.Join(scratch, s.name()), files)
		if err = errors.Join(err, os.WriteFile(filepath.Join(out, name), archive, 0o644)); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	fmt.Print(&sums)
	return os.WriteFile(filepath.Join(out, checksumFile), sums.Bytes(), 0o644)
}

// documents returns what goes beside the binary: for each name in the archive, the file to read.
func documents() (map[string]string, error) {
	files := map[string]string{}
	for _, root := range []string{"README.md", "LICENSE", "NOTICE", "docs", "licenses"} {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files[filepath.ToSlash(path)] = path
			}
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("run this from the repository's root: %w", err)
		}
	}
	vendored, _ := filepath.Glob("static/vendor/*.txt")
	for _, path := range vendored {
		files["licenses/"+filepath.Base(path)] = path
	}
	modules, err := dependencies()
	for _, m := range modules {
		for _, path := range m.files {
			files["licenses/"+m.path+"/"+filepath.Base(path)] = path
		}
	}
	return files, err
}

// pack makes a zip for Windows, and elsewhere a tar, which keeps the binary executable.
func pack(s system, binary string, documents map[string]string) (name string, archive []byte, err error) {
	name, program, newArchive := s.name()+".tar.gz", "sandwich", newTar
	if s.os == "windows" {
		name, program, newArchive = s.name()+".zip", "sandwich.exe", newZip
	}
	files := maps.Clone(documents)
	files[program] = binary
	var packed bytes.Buffer
	add, finish := newArchive(&packed)
	for _, file := range slices.Sorted(maps.Keys(files)) {
		mode := fs.FileMode(0o644)
		if file == program {
			mode = 0o755
		}
		content, err := os.ReadFile(files[file])
		if err = errors.Join(err, add(s.name()+"/"+file, mode, content)); err != nil {
			return name, nil, err
		}
	}
	err = finish()
	return name, packed.Bytes(), err
}

type addFile func(name string, mode fs.FileMode, content []byte) error

func newTar(to io.Writer) (add addFile, finish func() error) {
	compressed := gzip.NewWriter(to)
	archive := tar.NewWriter(compressed)
	return func(name string, mode fs.FileMode, content []byte) error {
		err := archive.WriteHeader(&tar.Header{Name: name, Mode: int64(mode), Size: int64(len(content)), ModTime: fileTime})
		if err == nil {
			_, err = archive.Write(content)
		}
		return err
	}, func() error { return errors.Join(archive.Close(), compressed.Close()) }
}

func newZip(to io.Writer) (add addFile, finish func() error) {
	archive := zip.NewWriter(to)
	return func(name string, mode fs.FileMode, content []byte) error {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: fileTime}
		header.SetMode(mode)
		file, err := archive.CreateHeader(header)
		if err == nil {
			_, err = file.Write(content)
		}
		return err
	}, archive.Close
}
